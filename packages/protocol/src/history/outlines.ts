// An outline stands in for a block's transactions until they are fetched. It has only how each balance changed in that
// block, which is all that compact blocks show.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId, isMoney, type MetadataLookup, quantityOf } from '../assets.ts';
import { netOf } from '../values.ts';
import type { Change } from './entry.ts';
import { type EntryFacts, plainChange, plainValue } from './facts.ts';

const hexOf = (key?: { inner: Uint8Array }): string => bytesToHex(key?.inner ?? new Uint8Array());

/** The nullifiers of the notes that a transaction spends, and the commitments of those that it creates, in hex. */
export const notesExplainedBy = (transaction?: Transaction): string[] =>
  (transaction?.body?.actions ?? []).flatMap(({ action: { case: kind, value } }) => {
    if (kind === 'spend') return hexOf(value.body?.nullifier);
    if (kind === 'output') return hexOf(value.body?.notePayload?.noteCommitment);
    return kind === 'swapClaim' ? [value.body?.output1Commitment, value.body?.output2Commitment].map(hexOf) : [];
  });

/** A position's or an auction's receipt is one unit of an asset that has no metadata until its transaction is fetched. */
const mayBeReceipt = ({ metadata, amount }: Change): boolean => !metadata && (amount === 1n || amount === -1n);

function outlineOf(height: bigint, flows: Change[]): EntryFacts {
  const money = flows.filter(flow => isMoney(flow) && !mayBeReceipt(flow));
  const changes = netOf(money, ({ account }) => account);
  const net = netOf(changes);
  const spent = net.filter(({ amount }) => amount < 0n).map(value => plainValue({ ...value, amount: -value.amount }));
  const received = net.filter(({ amount }) => amount > 0n).map(plainValue);
  return {
    key: `block ${height}`,
    height: Number(height),
    isOutline: true,
    events: [{ type: 'balancesChanged', spent, received }],
    changes: changes.map(plainChange),
    fees: [],
    recipients: [],
  };
}

/** One outline for each of `heights` at which a transaction created or spent a note that is not in `explained`. */
export function outlinesOf(
  notes: SpendableNoteRecord[],
  explained: ReadonlySet<string>,
  heights: ReadonlySet<bigint>,
  metadataOf: MetadataLookup,
): EntryFacts[] {
  const byHeight = new Map<bigint, Change[]>();
  function add({ note, addressIndex }: SpendableNoteRecord, height: bigint, sign: bigint): void {
    if (!heights.has(height)) return;
    const amount = sign * fromAmount(note?.value?.amount);
    const value = quantityOf(amount, canonicalAssetId(note?.value?.assetId), metadataOf);
    const flows = byHeight.get(height) ?? [];
    flows.push({ ...value, account: addressIndex?.account ?? 0 });
    byHeight.set(height, flows);
  }
  for (const record of notes) {
    const { noteCommitment, nullifier, heightCreated, heightSpent, source } = record;
    if (source?.source.case === 'transaction' && !explained.has(hexOf(noteCommitment))) add(record, heightCreated, 1n);
    if (heightSpent > 0n && !explained.has(hexOf(nullifier))) add(record, heightSpent, -1n);
  }
  return Array.from(byHeight, ([height, flows]) => outlineOf(height, flows));
}
