// The daemon's log of its sync. It never includes a balance, an address or a payment, since logs get shared.
import { duration } from '@gloam/protocol';
import type { SyncStatus } from '@gloam/sync';

const PROGRESS_MS = 5000;

function describeStatus({
  state,
  message,
  height,
  scannedHeight,
  tip,
  genesis,
  secondsLeft,
  offeredSet,
}: SyncStatus): string {
  if (offeredSet) return `${message} If you trust this node, start again with --accept-validators ${offeredSet}`;
  if (state === 'synced') return `Synced to block ${height}.`;
  if (state !== 'syncing' || !tip) return message;
  if (genesis) return `${message} ${genesis.scanned} of ${genesis.total} notes.`;
  const left = secondsLeft ? `, about ${duration(secondsLeft)} left` : '';
  return `${message} Block ${scannedHeight ?? height ?? 0} of ${tip}${left}.`;
}

/** Logs each change of state at once, and a scan's progress every few seconds. */
export function createProgress(log: (line: string) => void): (status: SyncStatus) => void {
  let last = '';
  let loggedAt = 0;
  let lastCheck = '';
  let lastAlarm = '';
  return status => {
    const { state, message, rootCheck, provenHeight, alarm = '' } = status;
    // At the tip, each new block briefly changes the state to `syncing`, which is not worth a line.
    const isAtTip = state === 'synced' || (last === 'synced' && state === 'syncing' && !status.secondsLeft);
    const kind = isAtTip ? 'synced' : `${state} ${message}`;
    if (kind !== last || (state === 'syncing' && !isAtTip && Date.now() - loggedAt >= PROGRESS_MS)) {
      last = kind;
      loggedAt = Date.now();
      log(describeStatus(status));
    }
    if (rootCheck !== lastCheck && rootCheck === 'proven') log(`The validators signed for block ${provenHeight}.`);
    if (rootCheck !== lastCheck && rootCheck === 'unproven')
      log('The node gave no proof, so new payments are unverified.');
    if (alarm && alarm !== lastAlarm) log(alarm);
    lastCheck = rootCheck;
    lastAlarm = alarm;
  };
}
