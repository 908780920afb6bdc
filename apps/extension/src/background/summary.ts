import { formatAddress } from '@gloam/protocol/address';
import { formatValue } from '@gloam/protocol/assets';
import { displayName } from '@gloam/protocol/display-text';
import type { PlanReview } from '@gloam/protocol/plan/review';
import type { Summary } from '../prompts.ts';

export const inWords = ({ actions, changes, recipients, memo, fee, chainId, expiryHeight }: PlanReview): Summary => ({
  actions,
  changes: changes.map(({ account, value }) => ({
    account,
    sign: value.amount < 0n ? '−' : '+',
    amount: formatValue({ ...value, amount: value.amount < 0n ? -value.amount : value.amount }),
  })),
  recipients: recipients
    .filter(({ isChange }) => !isChange)
    .map(({ address, value, account }) => ({
      address: formatAddress(address),
      amount: formatValue(value),
      ownAccount: account,
    })),
  memo: memo && { text: memo.text, returnAccount: memo.account },
  fee: formatValue(fee),
  chainId: displayName(chainId),
  expiryHeight: expiryHeight?.toString(),
});
