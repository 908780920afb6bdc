import { displayName } from '@gloam/protocol';
import { paymentName, type PaymentStatus, type PaymentView } from '@gloam/services';
import { CircleCheck, CircleHelp, CircleX, Clock, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { shortAddress, useContactNames } from '../data/contacts.ts';
import { isOnItsWay } from '../data/payments.ts';
import { dateAndTime } from '../history/when.ts';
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
  const { status, origin, payee, memo, time, leaves } = payment;
  const name = paymentName(payment);
  const contacts = useContactNames();
  const Icon = ICONS[status] ?? Clock;
  const details = [
    payee && `To ${contacts.get(payee) ?? shortAddress(payee)}`,
    memo && `“${displayName(memo)}”`,
    origin,
    !isOnItsWay(payment) && dateAndTime(time),
  ];
  return (
    <Item
      icon={<Icon />}
      title={leaves.length > 0 ? <Money>{name}</Money> : name}
      detail={details.filter(Boolean).join(' · ')}
    >
      <PaymentState payment={payment} />
    </Item>
  );
}
