import type { ReactNode } from 'react';
import { Navigate, type RouteObject, useRoutes } from 'react-router-dom';
import { AssetPage } from '../assets/asset-page.tsx';
import { routes as contacts } from '../contacts/routes.tsx';
import { WithDrafts } from '../data/drafts.tsx';
import { routes as governance } from '../governance/routes.tsx';
import { routes as history } from '../history/routes.tsx';
import { routes as ibc } from '../ibc/routes.tsx';
import { routes as positions } from '../positions/routes.tsx';
import { routes as receive } from '../receive/routes.tsx';
import { routes as send } from '../send/routes.tsx';
import { routes as settings } from '../settings/routes.tsx';
import { routes as signing } from '../signing/routes.tsx';
import { routes as sites } from '../sites/routes.tsx';
import { routes as staking } from '../staking/routes.tsx';
import { routes as sweep } from '../sweep/routes.tsx';
import { routes as tools } from '../tools/routes.tsx';
import { routes as trade } from '../trade/routes.tsx';
import { More } from './more.tsx';

const ROUTES: RouteObject[] = [
  { path: '/asset/:key', Component: AssetPage },
  ...contacts,
  ...governance,
  ...history,
  ...ibc,
  ...positions,
  ...send,
  ...staking,
  ...trade,
  ...receive,
  ...sweep,
  ...tools,
  ...settings,
  ...sites,
  ...signing,
  { path: '/more', Component: More },
  { path: '*', element: <Navigate to="/" replace /> },
];

/** Every screen but Home. */
export const OtherScreens = (): ReactNode => <WithDrafts>{useRoutes(ROUTES)}</WithDrafts>;
