import type { ReactNode } from 'react';
import { Card } from '../components/screen.tsx';
import { isOnItsWay, usePayments } from '../data/payments.ts';
import { PaymentItem } from './payment-item.tsx';

/** The payments that are in doubt, or that ended in a way that the user may not have seen. */
export function PaymentsToCheck(): ReactNode {
  const payments = usePayments().filter(payment => !isOnItsWay(payment));
  if (payments.length === 0) return null;
  return (
    <Card title="Payments to check">
      <ul className="list">
        {payments.map(payment => (
          <PaymentItem key={payment.id} payment={payment} />
        ))}
      </ul>
    </Card>
  );
}
