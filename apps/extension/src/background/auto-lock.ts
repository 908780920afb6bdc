// The wallet locks itself some minutes after the user last did something. Nothing that a site does counts.
import { isUnlocked, lock, readContents } from './keyring.ts';
import { deadlineOf, onSessionChange, type Session } from './session.ts';

const ALARM = 'auto-lock';

/** Call this only for what the user does in one of the wallet's own pages. */
export async function noteActivity(): Promise<void> {
  if (!(await isUnlocked())) return;
  const lockAt = deadlineOf(await readContents());
  // The click on Lock is activity too.
  if (await isUnlocked()) await chrome.storage.session.set<Session>({ lockAt });
}

/** An alarm outlives the service worker, and wakes it. */
async function lockOrWait(): Promise<void> {
  const { lockAt } = await chrome.storage.session.get<Session>('lockAt');
  if (lockAt === undefined) await chrome.alarms.clear(ALARM);
  else if (lockAt <= Date.now()) await lock();
  else await chrome.alarms.create(ALARM, { when: lockAt });
}

export function lockWhenIdle(): void {
  const check = (): void => void lockOrWait().catch(console.error);
  chrome.alarms.onAlarm.addListener(({ name }) => name === ALARM && check());
  onSessionChange('lockAt', check);
  check();
}
