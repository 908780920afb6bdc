import { Code, ConnectError } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import { DamagedDatabase, type WalletDatabase } from '@gloam/storage/wallet-database';
import type { SyncState } from './status.ts';

type FailedState = Exclude<SyncState, 'connecting' | 'syncing' | 'synced'>;

/** Ends one attempt at syncing. Its message goes to the user, so it never holds anything that the node wrote. */
export class SyncFailure extends GloamError {
  readonly state: FailedState;

  constructor(state: FailedState, message: string, options?: ErrorOptions) {
    super('unavailable', message, options);
    this.state = state;
  }
}

const MISMATCHES = {
  /** Our root is not the node's anchor. */
  root: "The node's blocks do not add up to the chain's anchor",
  /** The anchor's proof does not hold. */
  proof: "The node's proof of the chain's anchor does not hold",
  /** The node's latest block is newer than a block of greater height that the wallet has seen. */
  history: "The node's chain is not the one that this wallet followed",
};

export class Mismatch extends SyncFailure {
  readonly kind: keyof typeof MISMATCHES;

  constructor(kind: Mismatch['kind'], height: number) {
    super(
      'tree_mismatch',
      `${MISMATCHES[kind]} at block ${height}. Gloam stopped, and will scan again from the last good point. ` +
        'If this goes on, choose another node.',
    );
    this.kind = kind;
  }
}

const LACKS_METHOD = 'The node lacks a method that a wallet needs.';

export const unreachable = (message: string, cause?: unknown): SyncFailure =>
  new SyncFailure('node_unreachable', `${message} Gloam will try again.`, { cause });

export function httpFailure(status: number, cause?: unknown): SyncFailure {
  if (status === 429) return unreachable('The node is limiting how often it may be asked (HTTP 429).', cause);
  if (status === 404) return unreachable(LACKS_METHOD, cause);
  const what = status >= 502 && status <= 504 ? 'is down behind its gateway' : 'answered with an error';
  return unreachable(`The node ${what} (HTTP ${status}).`, cause);
}

/** The database has started again from nothing, and the next attempt fills it. */
export class Rebuild extends SyncFailure {
  constructor() {
    super('storage_failed', new DamagedDatabase().message);
  }
}

export const badBlocks = (what: string, cause?: unknown): SyncFailure =>
  new SyncFailure('bad_blocks', `The node sent ${what}. Gloam will try again.`, { cause });

/** Any error, as the state that it puts sync in. */
export function failureOf(error: unknown): SyncFailure {
  if (error instanceof SyncFailure) return error;
  if (!(error instanceof ConnectError)) {
    return new SyncFailure('failed', 'Scanning stopped unexpectedly. Gloam will try again.', { cause: error });
  }
  const status = /^HTTP (\d{3})\b/.exec(error.rawMessage)?.[1];
  if (status) return httpFailure(Number(status), error);
  if (error.code === Code.Unimplemented) return unreachable(LACKS_METHOD, error);
  if (error.code === Code.DeadlineExceeded) return unreachable('The node does not answer.', error);
  return unreachable('Gloam cannot reach its node, or the node answers with an error.', error);
}

/** The same database, but its errors say that storage failed. */
export function namingFailures(database: WalletDatabase): WalletDatabase {
  const fail = (cause: unknown): never => {
    if (cause instanceof DamagedDatabase) throw new Rebuild();
    const refused =
      "The browser refused to store or read the wallet's data. The disk may be full. Gloam will try again.";
    throw new SyncFailure('storage_failed', cause instanceof GloamError ? cause.message : refused, { cause });
  };
  return {
    ...database,
    get: (table, id) => database.get(table, id).catch(fail),
    all: table => database.all(table).catch(fail),
    commit: (writes, options) => database.commit(writes, options).catch(fail),
    generation: () => database.generation().catch(fail),
  };
}
