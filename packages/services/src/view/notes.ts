import { assetKey, fromAmount, GloamError } from '@gloam/protocol';
import { returnAddressOf } from '@gloam/protocol/portfolio';
import { idOf } from '@gloam/storage';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { required } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';
import type { View } from './methods.ts';

/** An index with no randomizer stands for its whole account, one-time addresses included. */
function isAt(wanted: AddressIndex, { addressIndex }: SpendableNoteRecord): boolean {
  if (wanted.randomizer.some(Boolean)) return wanted.equals(addressIndex);
  return wanted.account === (addressIndex?.account ?? 0);
}

/** Returns a function that adds to a note the return address in its transaction's memo. */
async function returnAddressAdder(wallet: OpenWallet): Promise<(record: SpendableNoteRecord) => SpendableNoteRecord> {
  const transactions = await wallet.transactions();
  return record => {
    const source = record.source?.source;
    const info = source?.case === 'transaction' ? transactions.get(idOf({ inner: source.value.id })) : undefined;
    const returnAddress = info?.transaction && returnAddressOf(wallet.viewingKey, record, info.transaction);
    return returnAddress ? new SpendableNoteRecord({ ...record, returnAddress }) : record;
  };
}

export const notes: View['notes'] = async function* (request, { wallet }) {
  const { includeSpent, addressIndex } = request;
  const asset = request.assetId && assetKey(request.assetId);
  // The protocol ignores this amount unless it counts unspent notes of one asset.
  const enough = asset && !includeSpent ? fromAmount(request.amountToSpend) : 0n;
  const records = [...(await wallet.records()).notes.values()].sort((a, b) => Number(a.position - b.position));
  const withReturnAddress = await returnAddressAdder(wallet);

  let total = 0n;
  for (const noteRecord of records) {
    const value = noteRecord.note?.value;
    if (!includeSpent && noteRecord.heightSpent !== 0n) continue;
    if ((asset && idOf(value?.assetId) !== asset) || (addressIndex && !isAt(addressIndex, noteRecord))) continue;
    yield { noteRecord: withReturnAddress(noteRecord) };
    total += fromAmount(value?.amount);
    if (enough > 0n && total >= enough) return;
  }
};

export const noteByCommitment: View['noteByCommitment'] = async (request, { wallet, signal }) => {
  const commitment = idOf(required(request.noteCommitment, 'note commitment'));
  const find = async (): Promise<SpendableNoteRecord | undefined> => (await wallet.records()).notes.get(commitment);
  const spendableNote = await (request.awaitDetection ? waitFor(wallet, signal, find) : find());
  if (!spendableNote) throw new GloamError('not_found', 'This wallet has no note with that commitment.');
  return { spendableNote: (await returnAddressAdder(wallet))(spendableNote) };
};

export const nullifierStatus: View['nullifierStatus'] = async (request, { wallet, signal }) => {
  const nullifier = required(request.nullifier, 'nullifier');
  async function find(): Promise<true | undefined> {
    const { notes, swaps } = await wallet.records();
    const spent =
      [...notes.values()].some(note => note.heightSpent !== 0n && nullifier.equals(note.nullifier)) ||
      [...swaps.values()].some(swap => swap.heightClaimed !== 0n && nullifier.equals(swap.nullifier));
    return spent || undefined;
  }
  return { spent: (await (request.awaitDetection ? waitFor(wallet, signal, find) : find())) ?? false };
};
