import type { Entry } from '@gloam/protocol/history';
import type { PaymentView } from '@gloam/services';
import { usePayments } from '../data/payments.ts';
import { useUnlocked } from '../wallet-state.ts';

/** A list's earlier parts are verified while the list is not paid yet. */
function unverifiedIn({ status, landed, transactionId }: PaymentView): string[] {
  if (status === 'paid' || status === 'cancelled') return [];
  const ids = landed.filter(({ isVerified }) => !isVerified).map(({ id }) => id);
  return transactionId && !landed.some(({ id }) => id === transactionId) ? [...ids, transactionId] : ids;
}

/** Whether the validators' signatures stand behind an entry, and not only the node's word. */
export function useIsVerified(): (entry: Entry) => boolean {
  const provenHeight = useUnlocked().sync?.provenHeight ?? -1;
  const unverified = usePayments().flatMap(unverifiedIn);
  return ({ height, transactionId, claimId }) =>
    height <= provenHeight && !unverified.some(id => id === transactionId || id === claimId);
}
