// What passes between the wallet and the engine, the thread that syncs, proves and sends. It never includes a spend key.
import type { Place, Refusal, Ticket } from '@gloam/node';
import type { NodeAddress } from '@gloam/protocol';
import type { Registry } from '@gloam/protocol/registry';
import type { News, Proved } from '@gloam/services';
import type { SyncStatus } from '@gloam/sync';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { CallOptions, Subscription } from '../channel/frames.ts';

export interface WalletConfig {
  /** Identifies one wallet on one chain. */
  handle: string;
  fullViewingKey: Uint8Array;
  databaseKey: Uint8Array;
  /** Where the wallet's history begins on this chain. Without it, everything is scanned. */
  birthday?: { height: number; createdHere: boolean };
}

export interface EngineConfig {
  node: NodeAddress;
  /** The user's other nodes of this chain. */
  spares: NodeAddress[];
  /** Set only if the registry is newer than the bundled one. */
  registry?: Registry;
  chainId: string;
  wallets: WalletConfig[];
}

/** What the user can decide for a wallet's sync. `validators` is the id that its status offered. */
export type SyncChoice = 'rescan' | { history: 'all' | 'own' } | { validators: string };

export type EngineUpdate = { handle: string; status: SyncStatus } | { hasNews: true };

export interface EngineMethods {
  /** Each wallet's sync status as it changes, and a sign whenever `takeNews` has something new. */
  watch: Subscription<object, EngineUpdate>;
  /** Resolves once every other wallet's database is closed. */
  configure(request: { config?: EngineConfig }): Promise<void>;
  /** What has happened since the last call. */
  takeNews(request: object): (News & { handle: string })[];
  decide(request: { handle: string; choice: SyncChoice }): Promise<void>;
  /** Sends its progress, and then the proofs. The engine keeps them for other callers until this is cancelled. */
  prove: Subscription<{ handle: string; plan: TransactionPlan }, { fraction: number } | { proved: Proved }>;
  prepare(request: { handle: string; spends: TransactionPlan }): Promise<void>;
  /** `event` is from `encodeEvent`, so that the engine checks it against the schema of what is stored. */
  dispatch(request: { handle: string; id: string; event: unknown }): Promise<void>;
  claim(request: { handle: string; commitment: Uint8Array }): Promise<string | undefined>;
  /** Waits for a turn in a node's request queue. If the wait would be too long, it returns the reason instead. */
  enter(request: { url: string; place: Place }, options: CallOptions<never>): Promise<Ticket | string>;
  leave(request: { url: string; ticket: Ticket; refusal?: Refusal }): void;
}
