import type { TransactionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { createGetter } from './create-getter.ts';

const memoOf = (view?: TransactionView) => {
  const memo = view?.bodyView?.memoView?.memoView;
  return memo?.case === 'visible' ? memo.value.plaintext : undefined;
};

export const getTransactionView = createGetter((info?: TransactionInfo) => info?.view);

export const getActionViews = createGetter((view?: TransactionView) => view?.bodyView?.actionViews);

/** A fee with no asset id is in the staking token. */
export const getFee = createGetter((view?: TransactionView) => view?.bodyView?.transactionParameters?.fee);

export const getMemoText = createGetter((view?: TransactionView) => memoOf(view)?.text);

/** The address that the sender wrote in the memo. The chain does not check that it is theirs. */
export const getReturnAddress = createGetter((view?: TransactionView) => memoOf(view)?.returnAddress);

/** The transaction's first swap. */
export const getSwapView = createGetter(
  (view?: TransactionView) =>
    view?.bodyView?.actionViews.map(({ actionView }) => actionView).find(action => action.case === 'swap')?.value,
);
