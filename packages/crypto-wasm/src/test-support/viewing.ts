// Wallets, chain data and arbitraries for the tests of the viewing side, and the official scanner as their oracle.
import 'fake-indexeddb/auto';
import { sha256 } from '@noble/hashes/sha2.js';
import { AppService, CompactBlockService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import {
  CompactBlock,
  CompactBlockResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import fc from 'fast-check';
import { recordedReplies } from '../../../../test-support/vectors.ts';
import { amountOf } from '../amount-bytes.ts';
import { assetIdOf } from '../asset-id.ts';
import { Fq, Fr } from '../fields.ts';
import { loadOfficial } from '../official/load.ts';
import { fullViewingKeyOf } from '../official/spend-key.ts';
import { parseViewingKey } from '../viewing-key.ts';

export const base64 = bytes => Buffer.from(bytes).toString('base64');
export const hex = bytes => Buffer.from(bytes).toString('hex');
export const seed = label => sha256(new TextEncoder().encode(String(label)));

export async function walletOf(phrase) {
  const fvk = await fullViewingKeyOf(phrase);
  return { fvk, key: parseViewingKey(fvk) };
}

export const alice = await walletOf(`${'abandon '.repeat(11)}about`);
export const bob = await walletOf(`${'zoo '.repeat(11)}wrong`);

export const noteTo = (address, amount, label = amount) =>
  new Note({
    address,
    value: { amount: amountOf(BigInt(amount)), assetId: { inner: assetIdOf('upenumbra') } },
    rseed: seed(label),
  });

export const bytesOf = length => fc.uint8Array({ minLength: length, maxLength: length });

const elementOf = ({ ORDER }) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constantFrom(0n, 1n, 2n, ORDER - 2n, ORDER - 1n) },
    { weight: 4, arbitrary: bytesOf(40).map(bytes => BigInt(`0x${hex(bytes)}`) % ORDER) },
  );
export const anyFq = elementOf(Fq);
export const anyFr = elementOf(Fr);

export const recordedBlocks = () =>
  recordedReplies(CompactBlockService, 'CompactBlock')
    .map(bytes => CompactBlockResponse.fromBinary(bytes).compactBlock)
    .sort((a, b) => Number(a.height - b.height));

export const recordedTransactions = () =>
  recordedReplies(AppService, 'TransactionsByHeight').flatMap(
    bytes => TransactionsByHeightResponse.fromBinary(bytes).transactions,
  );

export const payloadsOf = (blocks, kind) =>
  blocks
    .flatMap(block => block.statePayloads.filter(({ statePayload }) => statePayload.case === kind))
    .map(({ statePayload }) => statePayload.value[kind]);

export const actionsOf = (transaction, kind) =>
  transaction.body.actions.filter(({ action }) => action.case === kind).map(({ action }) => action.value);

const TABLES =
  'assets advice_notes spendable_notes swaps fmd_parameters app_parameters gas_prices epochs transactions full_sync_height auctions auction_outstanding_reserves tree_commitments tree_hashes tree_last_position tree_last_forgotten';

/** Scans one block of note payloads with the official module. Gives the note records, as JSON, and the tree's root. */
export async function officialScan(fvk, payloads) {
  const { ViewServer } = await loadOfficial();
  const tables = Object.fromEntries(TABLES.split(' ').map(name => [name, name]));
  const tree = { hashes: [], commitments: [] };
  const server = await ViewServer.new(fvk.toBinary(), tree, { name: 'oracle', version: 1, tables });
  const source = { source: { case: 'genesis', value: {} } };
  const statePayloads = payloads.map(note => ({ source, statePayload: { case: 'note', value: { note } } }));
  await server.scan_block(
    new CompactBlock({ statePayloads, blockRoot: { inner: new Uint8Array(32) } }).toBinary(),
    false,
  );
  return { notes: server.flush_updates().new_notes, root: server.get_sct_root().slice(2) };
}
