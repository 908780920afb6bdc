import { decryptMemo, openOutput, unwrapMemoKey, type ViewingKey } from '@gloam/crypto-wasm';
import type { AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { viewAddress } from '../view/viewer.ts';

/** The return address in the memo that came with a note. The sender chose it, and nothing proves it to be theirs. */
export function returnAddressOf(
  key: ViewingKey,
  { noteCommitment }: SpendableNoteRecord,
  { body }: Transaction,
): AddressView | undefined {
  const output = body?.actions
    .map(({ action }) => (action.case === 'output' ? action.value.body : undefined))
    .find(each => each?.notePayload?.noteCommitment?.equals(noteCommitment));
  if (!output || !body?.memo) return undefined;
  const opened = openOutput(key, output);
  const memoKey = opened && unwrapMemoKey(opened.payloadKey, output);
  const memo = memoKey && decryptMemo(memoKey, body.memo);
  return memo && viewAddress(key, memo.returnAddress);
}
