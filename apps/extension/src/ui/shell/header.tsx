import { Lock, Settings } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { useUnlocked } from '../wallet-state.ts';
import { Switcher } from './switcher.tsx';
import { syncHeadline } from './sync.tsx';

export function Header(): ReactNode {
  const { sync } = useUnlocked();
  return (
    <header className="shell-header row">
      <img src="/icons/icon.svg" alt="Gloam" width={30} height={30} />
      <div className="grow">
        <Switcher />
        <p className={`sync-line clip ${sync?.state === 'synced' ? 'good' : 'muted'}`}>{syncHeadline(sync)}</p>
      </div>
      <Link className="icon-button" to="/settings" aria-label="Settings" title="Settings">
        <Settings />
      </Link>
      <button className="icon-button" aria-label="Lock" title="Lock" onClick={() => void command('lock', {})}>
        <Lock />
      </button>
    </header>
  );
}
