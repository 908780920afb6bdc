import type { ReactNode } from 'react';
import type { RouteObject } from 'react-router-dom';
import { useParams } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { InTab } from '../settings/parts.tsx';
import { CoSign } from './co-sign.tsx';
import { SigningSessionScreen } from './session.tsx';

function Signing(): ReactNode {
  const { walletId = '', key = '' } = useParams();
  return (
    <Page title="Sign the transaction" back="/">
      <InTab>
        <SigningSessionScreen key={key} walletId={walletId} recordKey={key} />
      </InTab>
    </Page>
  );
}

export const routes: RouteObject[] = [
  { path: '/signing/:walletId/:key', Component: Signing },
  {
    path: '/co-sign',
    element: (
      <Page title="Co-sign" back="/">
        <InTab>
          <CoSign />
        </InTab>
      </Page>
    ),
  },
];
