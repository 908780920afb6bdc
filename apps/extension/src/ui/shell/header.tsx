import { Lock, Settings } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { useUnlocked } from '../wallet-state.ts';
import { Switcher } from './switcher.tsx';
import { syncHeadline, verificationOf } from '../components/sync.tsx';

const TONES = { Verified: 'good', Verifying: 'muted', Unverified: 'warn' };

export function Header(): ReactNode {
  const { sync } = useUnlocked();
  const verification = sync?.state === 'synced' && verificationOf(sync);
  return (
    <header className="shell-header row">
      <img src="/icons/icon.svg" alt="Gloam" width={30} height={30} />
      <div className="grow">
        <Switcher />
        <p className={`sync-line clip ${verification ? TONES[verification] : 'muted'}`}>
          {verification && `${verification} · `}
          {syncHeadline(sync)}
        </p>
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
