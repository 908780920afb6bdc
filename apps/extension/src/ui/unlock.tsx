import type { VaultTrouble } from '@gloam/storage';
import { type ReactNode, useState } from 'react';
import { command } from './commands.ts';
import { Field, Form } from './components/form.tsx';
import { Notice } from './components/notice.tsx';
import { Screen } from './components/screen.tsx';
import { Help } from './help/help.tsx';
import './onboarding/onboarding.css';
import { StartOver } from './onboarding/start-over.tsx';
import { useWalletState } from './wallet-state.ts';

const TROUBLES: Record<VaultTrouble, { title: string; advice: string }> = {
  recoverable: {
    title: 'The vault is damaged',
    advice: 'Its second copy is whole, and has your wallets. Enter your password to use it. The damaged one is kept.',
  },
  damaged: {
    title: 'The vault is damaged',
    advice:
      'Neither of its two copies can be read. Your funds are safe on the chain: ' +
      'start over with your recovery phrase or a backup.',
  },
  newer: {
    title: 'Update Gloam',
    advice: 'Your wallets were saved by a newer version. This one cannot open them, and has left them as they are.',
  },
};

/** `origin` is the site whose request waits behind the lock, if one does. */
export function Unlock({ origin }: { origin?: string }): ReactNode {
  const trouble = useWalletState(state => (state?.phase === 'locked' ? state.trouble : undefined));
  const [password, setPassword] = useState('');
  const [startsOver, setStartsOver] = useState(false);
  const [showsHelp, setShowsHelp] = useState(false);
  const canOpen = !trouble || trouble === 'recoverable';

  if (showsHelp) {
    return (
      <Screen>
        <h1>Help</h1>
        <Help />
        <button onClick={() => setShowsHelp(false)}>Back</button>
      </Screen>
    );
  }
  if (startsOver) {
    return (
      <Screen>
        <StartOver isDamaged={!canOpen} onBack={() => setStartsOver(false)} />
      </Screen>
    );
  }
  return (
    <Screen>
      <div className="stack hero">
        <img src="/icons/icon.svg" alt="" width={72} height={72} />
        <h1>{trouble ? TROUBLES[trouble].title : 'Gloam is locked'}</h1>
        {origin && (
          <p className="muted whole">
            <strong>{origin}</strong> is waiting for you.
          </p>
        )}
      </div>
      {trouble && <Notice tone="warn">{TROUBLES[trouble].advice}</Notice>}
      {canOpen && (
        <Form
          submit={trouble ? 'Use the second copy' : 'Unlock'}
          working="Unlocking…"
          onSubmit={() => command(trouble ? 'unlockSecondCopy' : 'unlock', { password })}
        >
          <Field label="Password" type="password" autoFocus value={password} onChange={setPassword} />
        </Form>
      )}
      {/* A site must not be able to put this button in front of the user. */}
      {trouble !== 'newer' && !origin && (
        <button className={canOpen ? 'way-out' : undefined} onClick={() => setStartsOver(true)}>
          {canOpen ? 'Forgot your password?' : 'Start over'}
        </button>
      )}
      {!origin && (
        <button className="way-out" onClick={() => setShowsHelp(true)}>
          Help
        </button>
      )}
    </Screen>
  );
}
