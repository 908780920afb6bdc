import { ConnectError } from '@connectrpc/connect';
import type { ViewingKey } from '@gloam/crypto-wasm';
import { type StreamCutShort, troubleOf } from '@gloam/node';
import { byteSize, duration, GloamError } from '@gloam/protocol';
import { DamagedDatabase, type WalletDatabase } from '@gloam/storage';
import type { SyncState } from './status.ts';

type FailedState = Exclude<SyncState, 'connecting' | 'syncing' | 'synced'>;

/** Ends one attempt at syncing. Its message goes to the user, so it never holds anything that the node wrote. */
export class SyncFailure extends GloamError {
  readonly state: FailedState;
  /** The wallet whose data is at fault, if it is one wallet's. */
  readonly wallet?: ViewingKey;

  constructor(state: FailedState, message: string, options?: ErrorOptions & { wallet?: ViewingKey }) {
    super('unavailable', message, options);
    this.wallet = options?.wallet;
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

  constructor(kind: Mismatch['kind'], height: number, wallet?: ViewingKey, cause?: UntrustedHeader) {
    super(
      'tree_mismatch',
      `${MISMATCHES[kind]} at block ${height}. Gloam stopped, and will scan again from the last good point. ` +
        'If this goes on, choose another node.',
      { wallet, cause },
    );
    this.kind = kind;
  }
}

/** The node's header failed the light client's checks, so sync must not continue from it. */
export class UntrustedHeader extends SyncFailure {
  constructor(
    state: 'bad_signatures' | 'unlinked' | 'nodes_disagree',
    message: string,
    /** The id of the validator set that the user may accept. */
    readonly offeredSet?: string,
  ) {
    super(state, message);
  }
}

export const DISAGREEMENT =
  'Your node and a spare node show different chains, so one of them is false. Remove the one that you trust less.';

export const unreachable = (message: string, cause?: unknown): SyncFailure =>
  new SyncFailure('node_unreachable', `${message} Gloam will try again.`, { cause });

export const nodeBehindWallet = (tip: number, walletHeight: number): SyncFailure =>
  new SyncFailure('node_stale', `The node is at block ${tip}, behind this wallet's ${walletHeight}.`);

/** The genesis block is one message, and no RPC returns a part of it, so its download cannot be resumed. */
export function genesisDoesNotFit(cause: StreamCutShort): SyncFailure {
  const { received, total, ms } = cause.part;
  const speed = `${byteSize((1000 * received) / ms)}/s`;
  return new SyncFailure(
    'line_too_slow',
    `The chain's first block is ${byteSize(total)} and comes only in one piece. At this connection's ${speed} it needs ` +
      `${duration((ms * total) / received / 1000)}, but the download is cut off after ${duration(ms / 1000)}. ` +
      'Choose another node, or use a faster connection once. If this wallet is younger than the chain, ' +
      'Rescan with its first block skips this one.',
    { cause },
  );
}

/** The database was emptied during this attempt. The next attempt refills it from the chain. */
export class DatabaseReset extends SyncFailure {
  constructor(wallet: ViewingKey) {
    super('storage_failed', new DamagedDatabase().message, { wallet });
  }
}

/** Converts any error to a `SyncFailure`, whose state and message the user is shown. */
export function failureOf(error: unknown): SyncFailure {
  if (error instanceof SyncFailure) return error;
  const { trouble, message } = troubleOf(error) ?? {};
  if (trouble === 'malformed')
    return new SyncFailure('bad_blocks', `${message} Gloam will try again.`, { cause: error });
  if (message) return unreachable(message, error);
  if (error instanceof ConnectError)
    return unreachable('Gloam cannot reach its node, or the node answers with an error.', error);
  return new SyncFailure('failed', 'Scanning stopped unexpectedly. Gloam will try again.', { cause: error });
}

/** Wraps a database so that its errors become `storage_failed` failures. */
export function withStorageFailures(database: WalletDatabase, wallet: ViewingKey): WalletDatabase {
  const fail = (cause: unknown): never => {
    if (cause instanceof DamagedDatabase) throw new DatabaseReset(wallet);
    const refused = "The disk refused to store or read the wallet's data. It may be full. Gloam will try again.";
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
