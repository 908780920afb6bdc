import type { NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount } from '../amount.ts';
import { assetOfView, type Quantity } from '../assets.ts';
import { netOf } from '../values.ts';
import type { Change } from './entry.ts';

export function valueOfNote({ value }: NoteView): Quantity {
  const { valueView } = value!;
  const metadata = valueView.case === 'knownAssetId' ? valueView.value.metadata : undefined;
  return { amount: fromAmount(valueView.value?.amount), assetId: assetOfView(value!), metadata };
}

/** Undefined for a note that is someone else's. */
export const accountOfNote = ({ address }: NoteView): number | undefined =>
  address?.addressView.case === 'decoded' ? (address.addressView.value.index?.account ?? 0) : undefined;

/** The notes that the wallet can read among those that a transaction spends, pays and claims. */
export function notesOf(actions: readonly ActionView[]): Record<'spent' | 'paid' | 'claimed', NoteView[]> {
  const spent: NoteView[] = [];
  const paid: NoteView[] = [];
  const claimed: NoteView[] = [];
  for (const { actionView } of actions) {
    const { case: kind, value } = actionView;
    if (kind === 'spend' && value.spendView.case === 'visible') spent.push(value.spendView.value.note!);
    if (kind === 'output' && value.outputView.case === 'visible') paid.push(value.outputView.value.note!);
    if (kind === 'swapClaim' && value.swapClaimView.case === 'visible') {
      claimed.push(value.swapClaimView.value.output1!, value.swapClaimView.value.output2!);
    }
  }
  return { spent, paid, claimed };
}

/** What each of the wallet's accounts gained or lost of each asset. */
export function changesOf(spent: readonly NoteView[], created: readonly NoteView[]): Change[] {
  const changes: Change[] = [];
  function add(note: NoteView, sign: bigint): void {
    const account = accountOfNote(note);
    const value = valueOfNote(note);
    if (account !== undefined) changes.push({ ...value, account, amount: sign * value.amount });
  }
  for (const note of spent) add(note, -1n);
  for (const note of created) add(note, 1n);
  return netOf(changes, ({ account }) => account);
}
