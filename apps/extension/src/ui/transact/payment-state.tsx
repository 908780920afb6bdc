import type { PaymentView } from '@gloam/services';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { keepWhole } from '../components/figures.tsx';
import { Notice } from '../components/notice.tsx';
import { isOnItsWay } from '../data/payments.ts';
import { useUnlocked } from '../wallet-state.ts';
import { PaymentActions, type PaymentProps } from './payment-actions.tsx';
import { progressOf, statusOf } from './payment-words.ts';

function toneOf(payment: PaymentView): 'good' | 'info' | 'warn' {
  const { status, isUntaken } = payment;
  if (status === 'paid') return 'good';
  return (isOnItsWay(payment) && !isUntaken) || status === 'cancelled' || status === 'replaced' ? 'info' : 'warn';
}

/** Where a payment stands, and what the user can do about it. Home and the sending dialog both draw this. */
export function PaymentState({ payment, onLeave }: PaymentProps): ReactNode {
  const { status, problem, rows, isUntaken, lacksNotes } = payment;
  const hasProofs = useUnlocked().sync?.rootCheck !== 'unproven';
  return (
    <div className="stack tight">
      <Notice tone={toneOf(payment)}>
        <div className="stack tight">
          <p role="status">{keepWhole(statusOf(payment, hasProofs))}</p>
          {problem && (status === 'not paid' || status === 'in doubt') && <p role="alert">{keepWhole(problem)}</p>}
          {lacksNotes && (
            <p>
              Gloam no longer finds the money that this spends. Scan again with a node that you trust. If it is still
              missing, a node invented it, and you can dismiss this.
            </p>
          )}
          {rows && <p>{keepWhole(progressOf(rows))}</p>}
          {lacksNotes && (
            <Link className="button quiet" to="/settings/rescan?from=start" onClick={onLeave}>
              Scan from the start
            </Link>
          )}
          {isUntaken && (
            <Link className="button quiet" to="/settings/node/change" onClick={onLeave}>
              Use another node
            </Link>
          )}
        </div>
      </Notice>
      <PaymentActions payment={payment} onLeave={onLeave} />
    </div>
  );
}
