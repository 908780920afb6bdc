import { type ReactNode } from 'react';
import { Navigate, useRoutes } from 'react-router-dom';
import { Transactions } from '../transact/transactions.tsx';
import { UnlockedContext, type UnlockedState } from '../wallet-state.ts';
import { Header } from './header.tsx';
import { More } from './more.tsx';
import { Navigation } from './navigation.tsx';
import { Reads } from './reads.tsx';
import { featureRoutes } from './routes.ts';
import './shell.css';
import { SyncNotice } from './sync.tsx';

const ROUTES = [
  ...featureRoutes,
  { path: '/more', Component: More },
  { path: '*', element: <Navigate to="/" replace /> },
];

const Screens = (): ReactNode => useRoutes(ROUTES);

/** Everything that an unlocked wallet shows. */
export const Shell = ({ state }: { state: UnlockedState }): ReactNode => (
  <UnlockedContext value={state}>
    <Reads>
      <Transactions>
        <div className="shell">
          <Header />
          <main className="stack">
            <SyncNotice sync={state.sync} />
            <Screens />
          </main>
          <Navigation />
        </div>
      </Transactions>
    </Reads>
  </UnlockedContext>
);
