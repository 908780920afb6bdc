import { decryptMemo } from '@gloam/crypto-wasm';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  type ActionView,
  type MemoCiphertext,
  MemoView,
  type Transaction,
  type TransactionPerspective,
  type TransactionSummary,
  TransactionView,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import { viewAction } from './actions.ts';
import { summarize } from './summary.ts';
import { createViewer, type ViewContext, type Viewer } from './viewer.ts';

export type { ViewContext };

export interface ViewedTransaction {
  perspective: TransactionPerspective;
  view: TransactionView;
  summary: TransactionSummary;
}

export const transactionId = (transaction: Transaction): TransactionId =>
  new TransactionId({ inner: sha256(transaction.toBinary()) });

/** The nullifiers, in hex, of the notes that a transaction spends and the swaps that it claims. */
export const nullifiersIn = ({ body }: Transaction): string[] =>
  (body?.actions ?? []).flatMap(({ action }) =>
    action.case === 'spend' || action.case === 'swapClaim'
      ? bytesToHex(action.value.body?.nullifier?.inner ?? new Uint8Array())
      : [],
  );

function viewMemo(ciphertext: MemoCiphertext, actions: ActionView[], viewer: Viewer): MemoView {
  for (const { actionView } of actions) {
    const output = actionView.case === 'output' ? actionView.value.outputView : undefined;
    const memoKey = output?.case === 'visible' ? output.value.payloadKey : undefined;
    const memo = memoKey && decryptMemo(memoKey.inner, ciphertext);
    if (!memo) continue;
    const plaintext = { text: memo.text, returnAddress: viewer.address(memo.returnAddress) };
    return new MemoView({ memoView: { case: 'visible', value: { ciphertext, plaintext } } });
  }
  return new MemoView({ memoView: { case: 'opaque', value: { ciphertext } } });
}

/** Whether every note that a transaction spends is one that the context knows. */
function paidAlone({ body }: Transaction, { noteByNullifier }: ViewContext): boolean {
  const spent = body?.actions.flatMap(({ action }) => (action.case === 'spend' ? [action.value.body?.nullifier] : []));
  return Boolean(spent?.length && spent.every(nullifier => nullifier && noteByNullifier(nullifier)));
}

/** A transaction as the wallet sees it. The memo's text is not sanitized: pass it through `displayText`. */
export function viewTransaction(transaction: Transaction, context: ViewContext): ViewedTransaction {
  const { body, bindingSig, anchor } = transaction;
  const viewer = createViewer(
    context,
    transactionId(transaction),
    !context.key.accounts || paidAlone(transaction, context),
  );
  const actionViews = body?.actions.map(action => viewAction(action, viewer)) ?? [];
  const bodyView = {
    actionViews,
    transactionParameters: body?.transactionParameters,
    detectionData: body?.detectionData,
    memoView: body?.memo && viewMemo(body.memo, actionViews, viewer),
  };
  return {
    perspective: viewer.perspective,
    view: new TransactionView({ bodyView, bindingSig, anchor }),
    summary: summarize(actionViews),
  };
}
