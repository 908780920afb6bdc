// The wallet's own screens: in the toolbar popup, the side panel and a tab.
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { HashRouter } from 'react-router-dom';
import './style.css';
import { reportActivity } from './activity.ts';
import { Screen } from './components/screen.tsx';
import { Onboarding, SetUpInTab } from './onboarding/onboarding.tsx';
import { inToolbar } from './place.ts';
import { Shell } from './shell/shell.tsx';
import { Unlock } from './unlock.tsx';
import { useWalletState } from './wallet-state.ts';

function Page(): ReactNode {
  const state = useWalletState();
  if (!state) return <Screen />;
  if (state.phase === 'new') return inToolbar ? <SetUpInTab /> : <Onboarding />;
  if (state.phase !== 'unlocked') return <Unlock />;
  return (
    <HashRouter>
      <Shell key={`${state.wallet.id} ${state.node.chainId}`} state={state} />
    </HashRouter>
  );
}

document.documentElement.classList.toggle('in-toolbar', inToolbar);
reportActivity();
createRoot(document.getElementById('root')!).render(<Page />);
