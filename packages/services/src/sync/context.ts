import type { ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { WalletDatabase } from '@gloam/storage/wallet-database';
import type { NodeClient } from '../node/client.ts';
import type { Reporter } from './reporter.ts';

/**
 * `@gloam/crypto-wasm/trial-decrypt`'s function, or one that runs it on a worker. Sync makes several calls at once,
 * each with a buffer of its own that may be transferred.
 */
export type TrialDecrypt = (key: ViewingKey, records: Uint8Array<ArrayBuffer>) => number[] | Promise<number[]>;

export const DEFAULT_TIMING = {
  /** The first wait after a failure. It doubles with each failure in a row. */
  retryMs: 250,
  /** How long a request, or a stream that owes a block, may stay silent. */
  stallMs: 15_000,
  /** How often the node's height is asked for at the tip. */
  pollMs: 5000,
  /** How old the last block may be before the node counts as stale. */
  staleMs: 120_000,
  /** How often a proof is asked for at the tip, and the parameters again. */
  proofMs: 60_000,
  /** The least time between commits while catching up. */
  commitMs: 2000,
};

/** What every part of sync works with. */
export interface Context {
  node: NodeClient;
  database: WalletDatabase;
  chainId: string;
  viewingKey: ViewingKey;
  trialDecrypt: TrialDecrypt;
  timing: typeof DEFAULT_TIMING;
  reporter: Reporter;
  signal: AbortSignal;
}

export const callOptions = ({ signal, timing }: Context): { signal: AbortSignal; timeoutMs: number } => ({
  signal,
  timeoutMs: timing.stallMs,
});

/** Waits, and throws the signal's reason as soon as it aborts. */
export function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise<void>(resolve => {
    const wake = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, signal.aborted ? 0 : ms);
    signal.addEventListener('abort', wake);
  }).then(() => signal.throwIfAborted());
}

/** Marks a promise that is awaited later, or never if its work is abandoned, so that its failure is not "unhandled". */
export function deferred<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
