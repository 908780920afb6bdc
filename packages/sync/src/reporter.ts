import { type SyncFailure, UntrustedHeader } from './failure.ts';
import type { SyncStatus } from './status.ts';

/** What sync knows. The state and the message follow from it. */
interface Facts extends Omit<
  SyncStatus,
  'state' | 'message' | 'blocksPerSecond' | 'secondsLeft' | 'isVerified' | 'offeredSet'
> {
  /** The last height at which the wallet got a note. */
  paidAt?: number;
  connected?: boolean;
  /** Whether the committed root has been checked against the node in this session. */
  checked?: boolean;
  failure?: SyncFailure;
  /** Whether the node had answered before that failure. */
  failedAfterConnecting?: boolean;
  /** True from when the database is found damaged until sync has caught up again. */
  isRebuilding?: boolean;
  /** The message to show if the node is stale. */
  staleness?: string;
  /** Whether only the node's next block can show that it is not stale. */
  isUnsure?: boolean;
}

export interface Reporter {
  readonly facts: Readonly<Facts>;
  /** Updates the facts, and reports the status at once. */
  set(changes: Partial<Facts>): void;
  /** Updates the facts, and reports the status a few times a second at most. */
  progress(changes: Pick<Facts, 'scannedHeight' | 'genesis' | 'download'>): void;
}

const PROGRESS_MS = 200;
const RATE_WINDOW_MS = 15_000;

function describe(facts: Facts): Pick<SyncStatus, 'state' | 'message' | 'offeredSet'> {
  const {
    failure,
    connected,
    checked,
    genesis,
    height = -1,
    tip = 0,
    staleness,
    rootCheck,
    missingTransactions: missing,
  } = facts;
  if (failure)
    return {
      state: failure.state,
      message: failure.message,
      ...(failure instanceof UntrustedHeader && { offeredSet: failure.offeredSet }),
    };
  if (!connected) return { state: 'connecting', message: 'Connecting to the node.' };
  if (height < tip || !checked) {
    if (facts.isRebuilding) return { state: 'syncing', message: 'Rebuilding the damaged database from the chain.' };
    if (facts.download) return { state: 'syncing', message: 'Downloading the genesis block.' };
    return { state: 'syncing', message: genesis ? 'Scanning the genesis block.' : 'Scanning blocks.' };
  }
  if (facts.isUnsure) return { state: 'syncing', message: "Waiting for the node's next block." };
  if (staleness) return { state: 'node_stale', message: staleness };
  if (missing) {
    const blocks = missing === 1 ? '1 block' : `${missing} blocks`;
    const outlook = facts.needsHistoryChoice ? 'wait for your choice in History' : 'are still to come';
    const message = `Balances are up to date, but history is not: the transactions of ${blocks} ${outlook}.`;
    return { state: 'synced', message };
  }
  if (rootCheck !== 'unproven') return { state: 'synced', message: 'Up to date.' };
  return {
    state: 'synced',
    message: "Up to date with the node, but unverified: it gave no proof of the chain's state.",
  };
}

export function createReporter(onStatus: (status: SyncStatus) => void): Reporter {
  const facts: Facts = { rootCheck: 'pending' };
  let samples: { time: number; height: number }[] = [];
  let last = { time: -Infinity, json: '' };

  function scanRate(): Pick<SyncStatus, 'blocksPerSecond' | 'secondsLeft'> {
    const first = samples[0];
    const latest = samples.at(-1);
    if (!first || !latest || latest.height <= first.height || latest.time <= first.time) return {};
    const rate = (1000 * (latest.height - first.height)) / (latest.time - first.time);
    return { blocksPerSecond: Math.ceil(rate), secondsLeft: Math.ceil(Math.max(0, facts.tip! - latest.height) / rate) };
  }

  function set(changes: Partial<Facts>): void {
    Object.assign(facts, changes);
    const {
      connected,
      checked,
      failure,
      failedAfterConnecting,
      isRebuilding,
      paidAt = 0,
      staleness,
      isUnsure,
      scannedHeight,
      genesis,
      download,
      ...shown
    } = facts;
    const isScanning = connected && (facts.height ?? -1) < facts.tip!;
    if (!isScanning) samples = [];
    if (connected && checked && !isScanning) facts.isRebuilding = false;
    const isVerified = facts.rootCheck === 'proven' && paidAt <= (facts.provenHeight ?? -1);
    const status = {
      ...describe(facts),
      ...shown,
      isVerified,
      ...(isScanning && { scannedHeight, genesis, download, ...scanRate() }),
    };
    const json = JSON.stringify(status);
    if (json === last.json) return;
    last = { time: performance.now(), json };
    onStatus(status);
  }

  return {
    facts,
    set,
    progress(changes) {
      Object.assign(facts, changes);
      const time = performance.now();
      if (changes.scannedHeight !== undefined) {
        while (samples.length > 1 && samples[0]!.time < time - RATE_WINDOW_MS) samples.shift();
        samples.push({ time, height: changes.scannedHeight });
      }
      if (time - last.time >= PROGRESS_MS) set({});
    },
  };
}
