// What passes between the services and the engine, the worker that syncs and proves. It never includes the spend key.
import type { ErrorCode } from '@gloam/protocol/errors';
import type { SyncStatus } from '../sync/status.ts';

export interface WalletConfig {
  nodeUrl: string;
  chainId: string;
  fullViewingKey: Uint8Array<ArrayBuffer>;
  databaseKey: Uint8Array;
  /** Where the wallet's history begins on this chain. Without it, everything is scanned. */
  birthday?: { height: number; createdHere: boolean };
}

/** Protobuf messages travel in their binary form. */
export type ToEngine =
  | { type: 'sync'; config: WalletConfig }
  | { type: 'prove'; id: number; plan: Uint8Array; witness: Uint8Array; fullViewingKey: Uint8Array }
  | { type: 'claim'; id: number; commitment: Uint8Array }
  | { type: 'stop'; id: number }
  | { type: 'cancel'; id: number };

export type FromEngine =
  | { type: 'status'; status: SyncStatus }
  | { type: 'progress'; id: number; fraction: number }
  | { type: 'proved'; id: number; actions: Uint8Array[]; usedFallback: boolean }
  | { type: 'claimed'; id: number; transaction: Uint8Array }
  | { type: 'stopped'; id: number }
  | { type: 'failed'; id: number; code: ErrorCode; message: string };
