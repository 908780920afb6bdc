// What passes between the wallet and the engine, the thread that syncs, proves and sends. It never includes a spend key.
import type { Place, Refusal, Ticket } from '@gloam/node';
import type { NodeAddress } from '@gloam/protocol';
import type { Registry } from '@gloam/protocol/registry';
import type { News, Problem } from '@gloam/services';
import type { SyncStatus } from '@gloam/sync';

export interface WalletConfig {
  /** Names one wallet on one chain. */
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
  /** Only if it is newer than the bundled one. */
  registry?: Registry;
  chainId: string;
  wallets: WalletConfig[];
}

/** What the user can decide for a wallet's sync. `validators` is the id that its status offered. */
export type SyncChoice = 'rescan' | { history: 'all' | 'own' } | { validators: string };

/** Protobuf messages travel in their binary form. */
export interface EngineMethods {
  /** Ends once every other wallet's database is closed. */
  configure(request: { config?: EngineConfig }): void;
  /** What has happened since this was last asked. */
  takeNews(request: object): (News & { handle: string })[];
  decide(request: { handle: string; decision: SyncChoice }): void;
  prove(request: { handle: string; plan: Uint8Array }): {
    witness: Uint8Array;
    actions: Uint8Array[];
    usedFallback: boolean;
  };
  prepare(request: { handle: string; spends: Uint8Array }): void;
  /** The event is as `encodeEvent` gives it. */
  dispatch(request: { handle: string; id: string; event: unknown }): void;
  claim(request: { handle: string; commitment: Uint8Array }): string | undefined;
  /** Instead of a ticket, why the wait would be too long. */
  enter(request: { url: string; place: Place }): Ticket | string;
  leave(request: { url: string; ticket: Ticket; refusal?: Refusal }): void;
}

export type Request<Name extends keyof EngineMethods> = Parameters<EngineMethods[Name]>[0];

export type ToEngine = { id: number; job: keyof EngineMethods; request: unknown } | { id: number; cancel: true };

export type Reply =
  { id: number; fraction: number } | { id: number; result: unknown } | { id: number; problem: Problem };
export type FromEngine = Reply | { handle: string; status: SyncStatus } | { hasNews: true };
