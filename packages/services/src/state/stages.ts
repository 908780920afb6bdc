// What each stage of a transaction's record means for its notes.
import { decryptNote } from '@gloam/crypto-wasm/note';
import { addressIndexOf, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { fromAmount } from '@gloam/protocol/amount';
import { canonicalAssetId } from '@gloam/protocol/assets';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { AssetId, Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Records } from './records.ts';

/** It is approved, and holds its notes against every new plan. */
export const isOnItsWay = ({ stage }: TransactionRecord): boolean =>
  ['signing', 'signed', 'proved', 'sent'].includes(stage);

/** A node has had it, and has refused it or kept it back. Nothing but a spend of one of its notes makes that final. */
export const mayYetLand = ({ stage, answer, authorization }: TransactionRecord): boolean =>
  stage === 'in doubt' || (stage === 'failed' && answer !== undefined && authorization !== undefined);

const indexes = new WeakMap<Records['notes'], Map<string, SpendableNoteRecord>>();

export function notesOf({ nullifiers }: TransactionRecord, { notes }: Pick<Records, 'notes'>): SpendableNoteRecord[] {
  const index = indexes.get(notes) ?? new Map(Array.from(notes.values(), note => [idOf(note.nullifier), note]));
  indexes.set(notes, index);
  return nullifiers.flatMap(nullifier => index.get(nullifier) ?? []);
}

/** The records that could land beside a new transaction, unless that spends one of their notes. */
export const rivalsIn = (records: Records): { record: TransactionRecord; notes: SpendableNoteRecord[] }[] =>
  [...records.transactionRecords.values()]
    .filter(mayYetLand)
    .map(record => ({ record, notes: notesOf(record, records) }))
    .filter(({ notes }) => notes.length > 0 && notes.every(({ heightSpent }) => heightSpent === 0n));

export interface Amount {
  account: number;
  assetId: AssetId;
  amount: bigint;
}

/** The notes that it gives back to the wallet. */
export function changeOf({ plan, transaction }: TransactionRecord, key: ViewingKey): Amount[] {
  const outputs: { address?: Address; value?: Value }[] = plan
    ? plan.actions.flatMap(({ action }) =>
        action.case === 'output' ? { address: action.value.destAddress, value: action.value.value } : [],
      )
    : (transaction?.body?.actions ?? []).flatMap(({ action }) => {
        const payload = action.case === 'output' && action.value.body?.notePayload;
        return (payload && decryptNote(key, payload)) || [];
      });
  return outputs.flatMap(({ address, value }) => {
    const index = addressIndexOf(key, address);
    return index
      ? { account: index.account, assetId: canonicalAssetId(value?.assetId), amount: fromAmount(value?.amount) }
      : [];
  });
}
