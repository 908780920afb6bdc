// The retry loop around a session. After each failure it updates the status, rolls back if needed, and backs off.
import { StreamCutShort } from '@gloam/node';
import { backoff, logError, sleep } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { anchorDiffers, fetchTip, proveAnchor } from './anchor.ts';
import type { Connection, Group, SyncedWallet } from './context.ts';
import { failureOf, genesisDoesNotFit, Mismatch, DatabaseReset, type SyncFailure, UntrustedHeader } from './failure.ts';
import { recover } from './recover.ts';
import { type PinnedWallet, runSession } from './session.ts';

/**
 * Backoffs in multiples of `retryMs`: up to 16 seconds after a failure, and 17 minutes before repeating a failed scan.
 */
const RETRY = { first: 1, longest: 64 };
const RESCAN = { first: 4, longest: 4096, factor: 4 };
const DOWNLOAD_AGAIN = { first: 256, longest: 4096, factor: 4 };
/** A genesis block that is cut off twice, each time after this long, is taken to have hit a gateway's time limit. */
const LEAST_TIME_LIMIT_MS = 1000;

/** After a false proof, a node's blocks are not scanned again while its proof of its latest anchor is false too. */
async function requireValidProof(connection: Connection): Promise<void> {
  const height = Math.max(0, (await fetchTip(connection)).height - 1);
  const proof = await proveAnchor(connection, height);
  if (proof === 'unproven') return;
  if (proof === 'false' || (await anchorDiffers(connection, height, proof.anchor))) throw new Mismatch('proof', height);
}

/** Ties the wallet's writes to the current generation of its database, so that they are refused after a reset. */
async function pinGeneration(wallet: SyncedWallet): Promise<PinnedWallet> {
  const { database } = wallet;
  const generation = await database.generation();
  return {
    ...wallet,
    generation,
    database: { ...database, commit: writes => database.commit(writes, { generation }) },
  };
}

async function heightsOf({ database }: SyncedWallet): Promise<{ height?: number; provenHeight?: number }> {
  const [height, checkpoint] = await Promise.all([database.get(tables.height), database.get(tables.checkpoint)]);
  return { height: height === undefined ? undefined : Number(height), provenHeight: checkpoint?.height };
}

async function attempt(group: Group, gaveFalseProof: boolean): Promise<SyncFailure> {
  try {
    const wallets = await Promise.all(group.wallets.map(pinGeneration));
    const heights = await Promise.all(wallets.map(heightsOf));
    for (const [at, { reporter }] of wallets.entries()) reporter.set(heights[at]!);
    if (gaveFalseProof) await requireValidProof(group);
    return await runSession(group, wallets);
  } catch (error) {
    return failureOf(error);
  }
}

function logFailedAttempt(failure: SyncFailure): void {
  const { cause, state } = failure;
  // The log skips an `AbortError` as a cancellation, but IndexedDB also gives that name to a write that failed.
  const isLoggable = cause instanceof Error && cause.name !== 'AbortError';
  logError(`A sync attempt failed (${state})` as const, isLoggable ? cause : failure);
}

/** Runs until the signal aborts. */
export async function keepSynced(group: Group): Promise<void> {
  const { wallets, timing, signal } = group;
  let failures = 0;
  let mismatches = 0;
  let genesisCuts = 0;
  let gaveFalseProof = false;
  while (!signal.aborted) {
    const before = wallets.map(({ reporter }) => ({ ...reporter.facts }));
    let failure = await attempt(group, gaveFalseProof);
    if (signal.aborted) return;
    const { cause } = failure;
    const isGenesisCut =
      cause instanceof StreamCutShort && cause.part.height === 0 && cause.part.ms >= LEAST_TIME_LIMIT_MS;
    genesisCuts = isGenesisCut ? genesisCuts + 1 : 0;
    if (isGenesisCut && genesisCuts > 1) failure = genesisDoesNotFit(cause);
    logFailedAttempt(failure);

    const hasGrown = (fact: 'height' | 'provenHeight'): boolean =>
      wallets.some(({ reporter }, at) => (reporter.facts[fact] ?? -1) > (before[at]![fact] ?? -1));
    const connected = wallets.every(({ reporter }) => reporter.facts.connected);
    const advanced = connected && hasGrown('height');
    failures = advanced ? 0 : failures + 1;
    if (hasGrown('provenHeight')) {
      mismatches = 0;
      gaveFalseProof = false;
    }
    // Proxies routinely end long streams, so one that brought new blocks is resumed without showing a failure.
    const isRoutine = advanced && failure.state === 'node_unreachable';
    const shown = cause instanceof UntrustedHeader ? cause : failure;
    const affected = wallets.filter(({ viewingKey }) => (failure.wallet ?? viewingKey) === viewingKey);
    for (const wallet of wallets) {
      const isOtherWalletsReset = failure instanceof DatabaseReset && !affected.includes(wallet);
      // One cut of the genesis download may be an accident, so it is shown only if it happens again.
      const isHidden = isRoutine || genesisCuts === 1 || isOtherWalletsReset;
      wallet.reporter.set({
        connected: false,
        failure: isHidden ? undefined : shown,
        failedAfterConnecting: connected,
        genesis: undefined,
        download: undefined,
        scannedHeight: undefined,
      });
    }

    if (failure instanceof DatabaseReset) {
      failures = Math.min(failures, 1);
      for (const { reporter } of affected) {
        reporter.set({ isRebuilding: true, height: undefined, provenHeight: undefined, rootCheck: 'pending' });
      }
    }
    let wait = genesisCuts > 1 ? backoff(DOWNLOAD_AGAIN, genesisCuts - 1) : backoff(RETRY, failures + 1);
    if (failure instanceof Mismatch) {
      if (failure.kind === 'proof') gaveFalseProof = true;
      mismatches++;
      wait = backoff(RESCAN, mismatches);
      for (const wallet of affected) {
        wallet.reporter.set({ rootCheck: 'pending' });
        try {
          await recover({ ...group, ...(await pinGeneration(wallet)) }, failure);
        } catch (error) {
          // The next attempt meets the same mismatch and comes back here.
          if (!signal.aborted) logError('Could not roll back after a mismatch', error);
        }
      }
    }
    // It rejects only when the signal aborts, which ends the loop.
    await sleep(wait * timing.retryMs, signal).catch(() => undefined);
  }
}
