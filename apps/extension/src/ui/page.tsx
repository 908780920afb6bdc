// The wallet's own screens, in the toolbar popup and in a tab.
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { HashRouter, Route, Routes } from 'react-router-dom';
import { Screen } from './components/screen.tsx';
import { Onboarding, SetUpInTab } from './onboarding/onboarding.tsx';
import { inToolbar } from './place.ts';
import './style.css';
import { Tools } from './tools/tools.tsx';
import { Unlock } from './unlock.tsx';
import { useWalletState } from './wallet-state.ts';
import { Home } from './wallet/home.tsx';
import { ChangeNode, Settings } from './wallet/settings.tsx';

function Page(): ReactNode {
  const state = useWalletState();
  if (!state) return <Screen />;
  if (state.phase === 'new') return inToolbar ? <SetUpInTab /> : <Onboarding />;
  if (state.phase !== 'unlocked') return <Unlock />;
  return (
    <HashRouter>
      <Routes>
        <Route path="/settings" element={<Settings state={state} />} />
        <Route path="/settings/node" element={<ChangeNode state={state} />} />
        <Route path="/tools/:tool?" element={<Tools />} />
        <Route path="*" element={<Home state={state} />} />
      </Routes>
    </HashRouter>
  );
}

createRoot(document.getElementById('root')!).render(<Page />);
