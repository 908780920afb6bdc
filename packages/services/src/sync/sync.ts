import type { ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import * as tables from '@gloam/storage/tables';
import type { WalletDatabase } from '@gloam/storage/wallet-database';
import type { NodeClient } from '../node/client.ts';
import { contradicts, fetchTip, proveAnchor } from './anchor.ts';
import { type Context, DEFAULT_TIMING, sleep, type TrialDecrypt } from './context.ts';
import { failureOf, Mismatch, namingFailures, Rebuild, type SyncFailure } from './failure.ts';
import { recover } from './recover.ts';
import { createReporter } from './reporter.ts';
import { type Pinned, runSession, type Start } from './session.ts';
import type { SyncStatus } from './status.ts';

export type { TrialDecrypt };

export interface SyncOptions {
  node: NodeClient;
  database: WalletDatabase;
  /** The chain that the database belongs to. A node on any other is refused. */
  chainId: string;
  viewingKey: ViewingKey;
  trialDecrypt: TrialDecrypt;
  onStatus(status: SyncStatus): void;
  signal: AbortSignal;
  /** The first height on this chain that may hold anything of the wallet's. By default all are scanned. */
  birthday?: bigint | number;
  /** `frontier` lets an empty database skip the chain before its birthday, where the node offers that. */
  start?: 'frontier' | 'genesis';
  timing?: Partial<Context['timing']>;
}

/** The longest waits, as multiples of `retryMs`: 16 seconds after a failure, and 17 minutes after a mismatch. */
const LONGEST_RETRY = 2 ** 6;
const LONGEST_RESCAN = 4 ** 6;

/** A node whose proof was false is not scanned again until it can back the anchor that it names. */
async function requireSoundProof(context: Context): Promise<void> {
  const height = Math.max(0, (await fetchTip(context)).height - 1);
  const proof = await proveAnchor(context, height);
  if (proof === 'unproven') return;
  if (proof === 'false' || (await contradicts(context, height, proof.anchor))) throw new Mismatch('proof', height);
}

/** The same context, whose writes are refused once the database is no longer the one that it is now. */
async function pinned(context: Context): Promise<Pinned> {
  const { database } = context;
  const generation = await database.generation();
  return {
    ...context,
    generation,
    database: { ...database, commit: writes => database.commit(writes, { generation }) },
  };
}

async function attempt(unpinned: Context, start: Start, isSuspect: boolean): Promise<SyncFailure> {
  try {
    const context = await pinned(unpinned);
    const { database, reporter } = context;
    const [height, checkpoint] = await Promise.all([database.get(tables.height), database.get(tables.checkpoint)]);
    reporter.set({ height: height === undefined ? undefined : Number(height), provenHeight: checkpoint?.height });
    if (isSuspect) await requireSoundProof(context);
    return await runSession(context, start);
  } catch (error) {
    return failureOf(error);
  }
}

/**
 * Keeps the database up with the chain until the signal aborts, and resolves once its last write has landed.
 * It is the database's only writer of chain data. Every failure becomes a status, and is retried.
 */
export async function runSync(options: SyncOptions): Promise<void> {
  const { node, chainId, viewingKey, trialDecrypt, signal } = options;
  const reporter = createReporter(status => signal.aborted || options.onStatus(status));
  const [database, timing] = [namingFailures(options.database), { ...DEFAULT_TIMING, ...options.timing }];
  const context = { node, database, chainId, viewingKey, trialDecrypt, timing, reporter, signal };
  const birthday = Number(options.birthday ?? 0);
  const start = { birthday, fromFrontier: options.start === 'frontier' && options.birthday !== undefined };

  let [failures, mismatches, isSuspect] = [0, 0, false];
  while (!signal.aborted) {
    const before = { ...reporter.facts };
    const failure = await attempt(context, start, isSuspect);
    if (signal.aborted) return;

    const { height = -1, provenHeight = -1, connected } = reporter.facts;
    const advanced = connected && height > (before.height ?? -1);
    failures = advanced ? 0 : failures + 1;
    if (provenHeight > (before.provenHeight ?? -1)) [mismatches, isSuspect] = [0, false];
    // Proxies end long streams as a matter of course, so a stream that was of use is taken up again without alarm.
    const isRoutine = advanced && failure.state === 'node_unreachable';
    reporter.set({
      connected: false,
      failure: isRoutine ? undefined : failure,
      failedConnected: connected,
      genesis: undefined,
      scannedHeight: undefined,
    });

    if (failure instanceof Rebuild) {
      failures = Math.min(failures, 1);
      reporter.set({ isRebuilding: true, height: undefined, provenHeight: undefined, rootCheck: 'pending' });
    }
    let wait = Math.min(2 ** failures, LONGEST_RETRY);
    if (failure instanceof Mismatch) {
      isSuspect ||= failure.kind === 'proof';
      wait = Math.min(4 ** ++mismatches, LONGEST_RESCAN);
      reporter.set({ rootCheck: 'pending' });
      // If this fails, the next attempt meets the same mismatch and comes back here.
      await pinned(context)
        .then(current => recover(current, failure))
        .catch(() => undefined);
    }
    await sleep(wait * timing.retryMs, signal).catch(() => undefined);
  }
}
