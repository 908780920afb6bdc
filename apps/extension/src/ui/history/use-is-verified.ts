import type { Entry } from '@gloam/protocol/history';
import type { PaymentView } from '@gloam/services';
import { usePayments } from '../data/payments.ts';
import { useUnlocked } from '../wallet-state.ts';

/** The ids of a payment's unverified transactions. A payment to a list has several, and each is verified separately. */
function unverifiedIn({ status, landed, transactionId }: PaymentView): string[] {
  if (status === 'paid' || status === 'cancelled') return [];
  const ids = landed.filter(({ isVerified }) => !isVerified).map(({ id }) => id);
  return transactionId && !landed.some(({ id }) => id === transactionId) ? [...ids, transactionId] : ids;
}

/** Whether an entry is proved under a header that the validators signed, and not only reported by the node. */
export function useIsVerified(): (entry: Entry) => boolean {
  const provenHeight = useUnlocked().sync?.provenHeight ?? -1;
  const unverified = usePayments().flatMap(unverifiedIn);
  return ({ height, transactionId, claimId }) =>
    height <= provenHeight && !unverified.some(id => id === transactionId || id === claimId);
}
