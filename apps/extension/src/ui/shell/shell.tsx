import type { ReactNode } from 'react';
import { useLocation } from 'react-router-dom';
import { SyncNotice } from '../components/sync.tsx';
import { useFollowDrafts } from '../data/drafts.tsx';
import { Home } from '../home/home.tsx';
import { lazily } from '../lazily.tsx';
import { Transactions } from '../transact/transactions.tsx';
import { UnlockedContext, type UnlockedState } from '../wallet-state.ts';
import { Header } from './header.tsx';
import { Navigation } from './navigation.tsx';
import { Reads } from './reads.tsx';
import { useReturnToDraft } from './return-to-draft.ts';
import './shell.css';

const OtherScreens = lazily(async () => (await import('./other-screens.tsx')).OtherScreens);

function Screens(): ReactNode {
  useFollowDrafts();
  useReturnToDraft();
  return useLocation().pathname === '/' ? <Home /> : <OtherScreens />;
}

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
