// Everything here is derived from notes and transactions, so it is the same on every device with the phrase.
import type { ViewingKey } from '@gloam/crypto-wasm';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount } from '../amount.ts';
import { assetKey, type MetadataLookup } from '../assets.ts';
import { type Token, tokenOf } from './tokens.ts';

/** A wallet's history. The notes include spent ones. */
export interface Portfolio {
  key: ViewingKey;
  notes: readonly SpendableNoteRecord[];
  transactions: readonly TransactionInfo[];
  epochs: readonly Epoch[];
  metadataOf: MetadataLookup;
}

export interface Holding {
  account: number;
  assetId: AssetId;
  amount: bigint;
}

export const accountOf = ({ addressIndex }: SpendableNoteRecord): number => addressIndex?.account ?? 0;
export const amountOf = ({ note }: SpendableNoteRecord): bigint => fromAmount(note?.value?.amount);

/** One sum of unspent notes for each account and asset, whichever of the account's addresses they came to. */
export function holdingsOf(notes: Iterable<SpendableNoteRecord>): Holding[] {
  const holdings = new Map<string, Holding>();
  for (const record of notes) {
    const account = accountOf(record);
    const assetId = record.note?.value?.assetId;
    const amount = amountOf(record);
    if (record.heightSpent !== 0n || !assetId || amount === 0n) continue;
    const place = `${account}/${assetKey(assetId)}`;
    holdings.set(place, { account, assetId, amount: amount + (holdings.get(place)?.amount ?? 0n) });
  }
  return [...holdings.values()].sort((a, b) => a.account - b.account);
}

/** The notes, spent or not, that hold some of one kind of token. */
export function notesOfKind<Kind extends Token['kind']>(
  kind: Kind,
  { notes, metadataOf }: Pick<Portfolio, 'notes' | 'metadataOf'>,
): { record: SpendableNoteRecord; token: Extract<Token, { kind: Kind }> }[] {
  return notes.flatMap(record => {
    const assetId = record.note?.value?.assetId;
    const token = assetId && amountOf(record) > 0n ? tokenOf(metadataOf(assetId)?.base) : undefined;
    return token?.kind === kind ? { record, token: token as Extract<Token, { kind: Kind }> } : [];
  });
}

type ActionOf<Kind> = Extract<Action['action'], { case: Kind }>['value'];

/** Every action of one kind, oldest first, with its transaction. */
export function actionsOfKind<Kind extends Action['action']['case']>(
  kind: Kind,
  transactions: readonly TransactionInfo[],
): { action: ActionOf<Kind>; info: TransactionInfo }[] {
  return transactions
    .flatMap(info =>
      (info.transaction?.body?.actions ?? []).flatMap(({ action }) =>
        action.case === kind ? { action: action.value as ActionOf<Kind>, info } : [],
      ),
    )
    .sort((a, b) => Number(a.info.height - b.info.height));
}
