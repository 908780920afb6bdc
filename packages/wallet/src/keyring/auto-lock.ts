// The wallet locks itself some minutes after the user last did something. Nothing that a site does counts.
import { logEvent, logFailure } from '@gloam/protocol';
import type { Clock } from '../platform.ts';
import type { Keyring } from './keyring.ts';
import { lockTimeOf, type Session } from './session.ts';

/** Gives a function to call for what the user does in one of the wallet's own pages, and for nothing else. */
export function lockWhenIdle(keyring: Keyring, session: Session, clock: Clock): () => Promise<void> {
  async function lockOrWait(): Promise<void> {
    const { lockAt } = await session.read();
    const isDue = lockAt !== undefined && lockAt <= clock.now();
    if (isDue) logEvent('Locked after being idle');
    await (isDue ? keyring.lock() : clock.setAlarm(lockAt));
  }
  const check = (): void => void lockOrWait().catch(logFailure('Could not set the auto-lock'));
  clock.onAlarm(check);
  session.onChange('lockAt', check);
  check();

  return async () => {
    if (!(await keyring.isUnlocked())) return;
    const lockAt = lockTimeOf(await keyring.contents(), clock.now());
    // The click on Lock is activity too.
    if (await keyring.isUnlocked()) await session.set({ lockAt });
  };
}
