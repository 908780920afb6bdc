// The text that describes a payment on screens. Each sentence claims only what the wallet knows.
import type { PaymentView } from '@gloam/services';
import { count, plural } from '../format.ts';

const DOUBTS: Record<NonNullable<PaymentView['doubt']>, string> = {
  silent: 'It was in no block after ten minutes, but the node could still release it.',
  refused: 'The node refused it, but could still pass it on.',
  kept: 'The site has this transaction, and could still send it. It is in no block so far.',
  disputed: 'The node showed this in a block, but its own proof says otherwise. Gloam reads the chain again.',
};

/** Such as " in block 279". A list's parts are in several. */
function inBlock({ landed, kind }: PaymentView): string {
  const [first, ...others] = landed;
  return first && (others.length === 0 || kind !== 'list') ? ` in block ${count(landed.at(-1)!.height)}` : '';
}

function awaitingProof({ landed, isCancelling }: PaymentView, hasProofs: boolean): string {
  const height = landed.findLast(({ isVerified }) => !isVerified)?.height;
  const block = height === undefined ? 'a block' : `block ${count(height)}`;
  const where = isCancelling ? 'The cancellation is in a block.' : `In ${block}.`;
  return `${where} ${hasProofs ? 'Verifying…' : 'Not verified: the node has given no proof.'}`;
}

/** `hasProofs` is whether the node gives proofs of the chain's state. */
export function statusOf(payment: PaymentView, hasProofs: boolean): string {
  const { status, kind, doubt, isCancelling, isUntaken, wasInDoubt, rows } = payment;
  const subject = isCancelling ? 'Cancelling. ' : '';
  switch (status) {
    case 'signing':
      return subject + (payment.actions.includes('sign') ? 'Waiting to be signed.' : 'Signing…');
    case 'proving':
      return `${subject}Proving…`;
    case 'with site':
      return 'Approved. Waiting for the site to send it.';
    case 'sending':
      return isUntaken
        ? `${subject}The node has not taken this transaction. Gloam keeps offering it, so do not pay again.`
        : `${subject}Waiting for a block…`;
    case 'in block':
      return awaitingProof(payment, hasProofs);
    case 'paid':
      if (payment.isCancelTooLate) return `Too late to cancel. It was paid, and verified${inBlock(payment)}.`;
      return `${kind === 'claim' ? 'Claimed' : 'Paid'}${wasInDoubt ? ' after all' : ''}, and verified${inBlock(payment)}.`;
    case 'in doubt':
      return `${isCancelling ? 'The cancellation is in doubt' : 'In doubt'}. ${doubt ? DOUBTS[doubt] : 'It could still be paid.'}`;
    case 'not known':
      return 'Not known yet. Its money shows as spent, but nothing has proved that this payment spent it. Do not pay again.';
    case 'not paid':
      if (kind === 'claim') return 'Not claimed yet. Gloam will try again.';
      return rows && rows.paid + rows.waiting > 0 ? 'Part of this list is not paid.' : 'Not paid.';
    case 'replaced':
      return 'Replaced. This one was not paid, and another payment of yours does the same.';
    case 'cancelled':
      return rows && rows.paid > 0 ? 'Cancelled. The rest was not paid.' : 'Cancelled. It was not paid.';
  }
}

/** Such as "143 of 150 payments paid, 7 left to pay." */
export function progressOf({ total, paid, waiting, due }: NonNullable<PaymentView['rows']>): string {
  const parts = [
    `${count(paid)} of ${plural(total, 'payment')} paid`,
    waiting > 0 && `${count(waiting)} waiting`,
    due > 0 && `${count(due)} left to pay`,
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

export function retryLabelOf({ kind, status, rows }: PaymentView): string {
  if (kind === 'claim') return 'Claim it now';
  if (status === 'in doubt') return 'Pay again';
  return rows && rows.due < rows.total ? 'Pay the rest' : 'Plan it again';
}
