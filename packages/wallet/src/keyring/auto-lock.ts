// The wallet locks itself some minutes after the user last did something. Nothing that a site does counts.
import type { Clock } from '../platform.ts';
import type { Keyring } from './keyring.ts';
import type { LockTime } from './lock-time.ts';
import type { Session } from './session.ts';

/** Gives a function to call for what the user does in one of the wallet's own pages, and for nothing else. */
export function lockWhenIdle(
  keyring: Keyring,
  session: Session,
  clock: Clock,
  lockTime: LockTime,
): () => Promise<void> {
  async function lockOrWait(): Promise<void> {
    const { lockAt } = await session.read();
    await (lockAt !== undefined && lockAt <= clock.now() ? keyring.lock() : clock.setAlarm(lockAt));
  }
  const check = (): void => void lockOrWait().catch(console.error);
  clock.onAlarm(check);
  session.onChange('lockAt', check);
  check();

  return async () => {
    if (!(await keyring.isUnlocked())) return;
    const lockAt = lockTime(await keyring.contents());
    // The click on Lock is activity too.
    if (await keyring.isUnlocked()) await session.set({ lockAt });
  };
}
