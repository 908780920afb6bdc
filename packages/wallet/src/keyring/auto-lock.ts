// The wallet locks itself some minutes after the user last did something. Nothing that a site does counts.
import { logEvent, logFailure } from '@gloam/protocol';
import type { Clock } from '../platform.ts';
import type { Keyring } from './keyring.ts';
import { lockTimeOf, type Session } from './session.ts';

/** Returns a function that postpones the lock. Call it only for the user's activity in the wallet's own pages. */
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
    // Check again: the click on Lock counts as activity too, and must not set a new deadline.
    if (await keyring.isUnlocked()) await session.set({ lockAt });
  };
}
