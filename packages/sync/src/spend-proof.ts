// Proves which transaction spent a note, from state that the validators signed. The request reveals the nullifier.
import type { NodeClient } from '@gloam/node';
import { logError } from '@gloam/protocol';
import { tables, type WalletDatabase } from '@gloam/storage';
import { bytesToHex } from '@noble/hashes/utils.js';
import { NullificationInfo } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { proveValue } from './anchor.ts';
import { DEFAULT_TIMING } from './context.ts';
import { readOnlyLightClient } from './light-client.ts';
import type { SyncOptions } from './sync.ts';

export interface SpendProof {
  /** The proof is of the state after this block. */
  height: number;
  /** Absent if the nullifier was unspent then. `id` is in lower-case hex. */
  spend?: { id: string; height: number };
}

interface Options {
  node: NodeClient;
  chainId: string;
  database: WalletDatabase;
  now: () => number;
  timing?: SyncOptions['timing'];
  signal: AbortSignal;
  /** Resolves with the height that sync has reached, once that is this height or no block has come for a while. */
  untilScanned?: (height: number) => Promise<number>;
}

async function fetchSpendProof(options: Options, nullifierHex: string): Promise<SpendProof | undefined> {
  const { chainId, database, now, signal, untilScanned } = options;
  // The chain's keys are in lower-case hex. A node could prove any other spelling absent, even for a spent note.
  if (!/^[0-9a-f]{64}$/.test(nullifierHex)) return undefined;
  const trusted = await database.get(tables.trustedSet);
  if (!trusted) return undefined;

  const node = options.node.at('check');
  const timing = { ...DEFAULT_TIMING, ...options.timing };
  const lightClient = readOnlyLightClient(trusted, { node, chainId, now });
  const proven = await proveValue(
    { node, timing, lightClient, signal, untilScanned },
    { key: `sct/nullifier_set/spent_nullifier_lookup/${nullifierHex}`, height: 0, mayBeAbsent: true },
  );
  if (typeof proven === 'string') return undefined;

  const height = proven.headerHeight - 1;
  if (!proven.value) return { height };
  const { id, spendHeight } = NullificationInfo.fromBinary(proven.value);
  return { height, spend: { id: bytesToHex(id), height: Number(spendHeight) } };
}

/**
 * Returns undefined unless the answer is proved under the validators that the database trusts. It throws only the
 * signal's reason. The node may prove an old state, so an absent spend says nothing about blocks after `height`.
 */
export async function proveSpend(options: Options, nullifierHex: string): Promise<SpendProof | undefined> {
  // After any failure the result is "not proved". Sync is what tells the user about a failing node or disk.
  const proof = await fetchSpendProof(options, nullifierHex.toLowerCase()).catch((error: unknown) => {
    // The log is not sealed, so the entry does not say what the proof was for.
    if (!options.signal.aborted) logError('Could not fetch a proof from the node', error);
    return undefined;
  });
  options.signal.throwIfAborted();
  return proof;
}
