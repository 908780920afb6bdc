import type { RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { Tabs } from '../components/tabs.tsx';
import { PayMany } from './many.tsx';
import { Move } from './move.tsx';
import { Send } from './send.tsx';

const KINDS = [
  { path: '/send', name: 'One', title: 'Send', Body: Send },
  { path: '/send/many', name: 'Many', title: 'Pay many', Body: PayMany },
  { path: '/send/move', name: 'Between accounts', title: 'Move', Body: Move },
];

export const routes: RouteObject[] = KINDS.map(({ path, title, Body }) => ({
  path,
  element: (
    <Page key={path} title={title} tools={<Tabs label="Whom to pay" tabs={KINDS} />}>
      <Body />
    </Page>
  ),
}));
