// What compact blocks alone tell of the transactions that the wallet lacks: how each balance changed in each block.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, isMoney, quantityOf } from '../assets.ts';
import { list, netOf } from '../values.ts';
import type { Change, Entry, Names } from './entry.ts';

const hexOf = (key?: { inner: Uint8Array }): string => bytesToHex(key?.inner ?? new Uint8Array());

/** The nullifiers and commitments by which a transaction explains notes. */
export const notesExplainedBy = (transaction?: Transaction): string[] =>
  (transaction?.body?.actions ?? []).flatMap(({ action: { case: kind, value } }) => {
    if (kind === 'spend') return hexOf(value.body?.nullifier);
    if (kind === 'output') return hexOf(value.body?.notePayload?.noteCommitment);
    return kind === 'swapClaim' ? [value.body?.output1Commitment, value.body?.output2Commitment].map(hexOf) : [];
  });

/** A position's or an auction's receipt is one unit of an asset that only its transaction names. */
const mayBeReceipt = ({ metadata, amount }: Change): boolean => !metadata && (amount === 1n || amount === -1n);

function outlineOf(height: bigint, flows: Change[]): Entry {
  const changes = netOf(
    flows.filter(flow => isMoney(flow) && !mayBeReceipt(flow)),
    ({ account }) => account,
  );
  const net = netOf(changes);
  const gained = net.filter(({ amount }) => amount > 0n);
  const lost = net.filter(({ amount }) => amount < 0n);
  const spent = lost.length > 0 && `Spent ${list(lost.map(value => ({ ...value, amount: -value.amount })))}`;
  const received = gained.length > 0 && `${spent ? 'received' : 'Received'} ${list(gained)}`;
  const text = [spent, received].filter(Boolean).join(', and ') || 'No balance changed';
  const kind = spent ? (received ? 'swap' : 'sent') : received ? 'received' : 'moved';
  return { key: `block ${height}`, height, kind, text, changes, fees: [], recipients: [], isOutline: true };
}

/** One entry for each of these blocks in which a transaction that is not `explained` made or spent a note. */
export function outlinesOf(
  notes: SpendableNoteRecord[],
  explained: ReadonlySet<string>,
  heights: ReadonlySet<bigint>,
  { metadataOf }: Names,
): Entry[] {
  const byHeight = new Map<bigint, Change[]>();
  for (const { note, noteCommitment, nullifier, heightCreated, heightSpent, addressIndex, source } of notes) {
    function add(at: bigint, sign: bigint): void {
      if (!heights.has(at)) return;
      const value = quantityOf(
        sign * fromAmount(note?.value?.amount),
        canonicalAssetId(note?.value?.assetId),
        metadataOf,
      );

      byHeight.set(at, [...(byHeight.get(at) ?? []), { ...value, account: addressIndex?.account ?? 0 }]);
    }
    if (source?.source.case === 'transaction' && !explained.has(hexOf(noteCommitment))) add(heightCreated, 1n);
    if (heightSpent > 0n && !explained.has(hexOf(nullifier))) add(heightSpent, -1n);
  }
  return Array.from(byHeight, ([at, flows]) => outlineOf(at, flows));
}
