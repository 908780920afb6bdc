import type { PaymentStatus, PaymentView } from '@gloam/services/payments/view';
import { CircleCheck, CircleHelp, CircleX, Clock, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { PaymentState } from '../transact/payment-state.tsx';

const ICONS: Partial<Record<PaymentStatus, LucideIcon>> = {
  paid: CircleCheck,
  'in doubt': CircleHelp,
  'not known': CircleHelp,
  'not paid': CircleX,
  replaced: CircleX,
  cancelled: CircleX,
};

export function PaymentItem({ payment }: { payment: PaymentView }): ReactNode {
  const { status, transactionId, origin, title = 'Transaction', leaves, rows, isCancelling } = payment;
  const Icon = ICONS[status] ?? Clock;
  // The amounts are one transaction's. Those of a cancellation, or of one part of a list, would pass for the payment's.
  const amounts = !isCancelling && !rows && leaves.map(({ text }) => text).join(' and ');
  return (
    <Item
      icon={<Icon />}
      title={amounts ? <Money>{`${title}: ${amounts}`}</Money> : title}
      detail={[origin, transactionId && `${transactionId.slice(0, 12)}…`].filter(Boolean).join(' · ')}
    >
      <PaymentState payment={payment} />
    </Item>
  );
}
