// The wallet's own screens: in the toolbar popup, the side panel and a tab.
import { writeNumbersFor } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { HashRouter } from 'react-router-dom';
import { keepLog } from '../event-log.ts';
import { reportActivity } from './activity.ts';
import { Screen } from './components/screen.tsx';
import { lazily } from './lazily.tsx';
import { inToolbar } from './place.ts';
import { Shell } from './shell/shell.tsx';
import { useWalletState } from './wallet-state.ts';
import './style.css';

const SetUp = lazily(async () => {
  const { Onboarding, SetUpInTab } = await import('./onboarding/onboarding.tsx');
  return inToolbar ? SetUpInTab : Onboarding;
});
const Unlock = lazily(async () => (await import('./unlock.tsx')).Unlock);

const OfflineSigner = lazily(async () => (await import('./signing/offline-signer.tsx')).OfflineSigner);

function Page(): ReactNode {
  const state = useWalletState();
  if (!state) return <Screen />;
  if (state.phase === 'new') return <SetUp />;
  if (state.phase !== 'unlocked') return <Unlock />;
  return (
    <HashRouter>
      {state.isOffline ? <OfflineSigner /> : <Shell key={`${state.wallet.id} ${state.node.chainId}`} state={state} />}
    </HashRouter>
  );
}

keepLog();
document.documentElement.classList.toggle('in-toolbar', inToolbar);
writeNumbersFor(navigator.language);
reportActivity();
createRoot(document.getElementById('root')!).render(<Page />);
