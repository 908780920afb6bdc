import type { ViewingKey } from '@gloam/crypto-wasm';
import type { Registry } from '@gloam/protocol/registry';
import type { WalletDatabase } from '@gloam/storage';
import { type CallContext, type NodeClient, STALE_MS, type Tip, type TipHealth } from '@gloam/node';
import type { LightClient } from './light-client.ts';
import type { Reporter } from './reporter.ts';

/**
 * `@gloam/crypto-wasm/trial-decrypt`'s function, or one that runs it on a worker. Sync makes several calls at once,
 * each with a buffer of its own that may be transferred.
 */
export type TrialDecrypt = (key: ViewingKey, records: Uint8Array<ArrayBuffer>) => number[] | Promise<number[]>;

export const DEFAULT_TIMING = {
  /** The first wait after a failure. It doubles with each failure in a row. */
  retryMs: 250,
  /** How long a request, or a stream that should be sending a block, may stay silent. */
  stallMs: 15_000,
  /** How often the node's height is asked for while no block comes. The other checks at the tip are multiples of it. */
  pollMs: 5000,
  /** How old the last block may be before the node counts as stale. */
  staleMs: STALE_MS,
  /** How often a proof is asked for at the tip, and the parameters again. */
  proofMs: 60_000,
  /** The fewest blocks between commits while catching up. */
  commitBlocks: 65_536,
  /** The most blocks whose transactions are fetched without asking the user. */
  fewBlocks: 5000,
};

/** What is needed to talk to the node. All wallets share one. */
export interface Connection {
  /** Its requests have the `check` priority. */
  node: NodeClient;
  registry?: Registry;
  chainId: string;
  trialDecrypt: TrialDecrypt;
  timing: typeof DEFAULT_TIMING;
  /** Says whether a tip is fresh or stale. It remembers the node's earlier tips, across failed attempts too. */
  judgeTip: (tip: Tip) => TipHealth;
  lightClient: LightClient;
  /** The node's responses about validators in the current epoch, by request. It outlives a session. */
  stakeCache: Map<string, Promise<unknown>>;
  /** Set while following the chain. Waits briefly for this height to be scanned, and returns the scanned height. */
  untilScanned?: (height: number) => Promise<number>;
  signal: AbortSignal;
}

export interface SyncedWallet {
  database: WalletDatabase;
  viewingKey: ViewingKey;
  reporter: Reporter;
  /** The first height that may hold anything of the wallet's. */
  birthday: number;
  /** Whether an empty database may skip the chain before its birthday, where the node offers that. */
  fromFrontier: boolean;
}

/** One wallet on a connection. */
export type Context = Connection & SyncedWallet;

/** The wallets that take their blocks from one download. */
export type Group = Connection & { wallets: SyncedWallet[] };

export function reportToAll({ wallets }: Group, changes: Partial<Reporter['facts']>): void {
  for (const { reporter } of wallets) reporter.set(changes);
}

export const callOptions = ({
  signal,
  timing,
}: Pick<Connection, 'signal' | 'timing'>): { signal: AbortSignal; timeoutMs: number } => ({
  signal,
  timeoutMs: timing.stallMs,
});

export const callContextOf = ({ node, signal, timing }: Connection): CallContext => ({
  node,
  signal,
  stallMs: timing.stallMs,
});
