import type { PaymentStatus, PaymentView } from '@gloam/services';
import type { SendProgress } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Dialog } from '../components/dialog.tsx';
import { Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { isOnItsWay, usePayment, usePayments } from '../data/payments.ts';
import { count } from '../format.ts';
import { hasEnded } from './follow.ts';
import { PaymentState } from './payment-state.tsx';
import { progressOf } from './payment-words.ts';

const SETTLED: (PaymentStatus | undefined)[] = ['in block', 'paid', 'cancelled'];

interface SendingDialogProps {
  progress: SendProgress;
  onClose: () => void;
}

function LivePayment({ id, progress, onClose }: SendingDialogProps & { id: string }): ReactNode {
  const payment = usePayment(id);
  if (!payment) return null;
  // Between the transactions of a list the status is `not paid`, but the wallet is still going, so no failure is shown.
  const isBetweenParts = payment.status === 'not paid' && !hasEnded(progress);
  return (
    <>
      {isBetweenParts ? (
        payment.rows && <p>{progressOf(payment.rows)}</p>
      ) : (
        <PaymentState payment={payment} onLeave={onClose} />
      )}
      {payment.landed.length > 0 && (
        <section className="stack tight" aria-label="Transaction ids">
          <h3>{payment.landed.length > 1 ? 'Transaction ids' : 'Transaction id'}</h3>
          <ul className="plain stack tight muted">
            {payment.landed.map(({ id }) => (
              <li key={id} className="address">
                {id}
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

/** The steps before the approval, when there is no payment to show yet. */
function Preparing({ progress: { step, hasAsked } }: { progress: SendProgress }): ReactNode {
  const mayNeedChange = usePayments().some(payment => isOnItsWay(payment) && payment.status !== 'in block');
  if (step === 'approval') return <Loading label="Waiting for your approval…" />;
  if (step !== 'planning') return null;
  return (
    <Loading label={mayNeedChange && !hasAsked ? 'Planning. It may need an earlier payment’s change…' : 'Planning…'} />
  );
}

/** Why the request stopped, unless the payment's own state shows that error or has superseded it. */
function problemOf({ problem, landed }: SendProgress, payment?: PaymentView | null): string | undefined {
  if (!payment) return problem;
  if (payment.problem === problem) return undefined;
  const isAboutNext = payment.kind !== 'list' && landed.some(({ paymentId }) => paymentId === payment.id);
  return isAboutNext || payment.status === 'not paid' ? problem : undefined;
}

export function SendingDialog({ progress, onClose }: SendingDialogProps): ReactNode {
  const { title, total, landed, step, paymentId, proved } = progress;
  const payment = usePayment(paymentId);
  const isLoading = paymentId !== undefined && payment === undefined;
  const ids = new Set([...landed.map(each => each.paymentId), paymentId].filter(id => id !== undefined));
  const isOver = hasEnded(progress);
  const problem = isLoading ? undefined : problemOf(progress, payment);
  const isDone = isOver && !problem && SETTLED.includes(payment?.status);
  // Any other payment has actions of its own, or is still on its way.
  const canDismiss = isOver && !isLoading && (!payment || (payment.actions.length === 0 && !isOnItsWay(payment)));
  const isSigning = payment?.actions.includes('sign');
  return (
    <Dialog title={title} onClose={onClose}>
      {!isOver && total > 1 && (
        <p className="muted small">{`Transaction ${count(Math.min(landed.length + 1, total))} of ${count(total)}`}</p>
      )}
      <Problem>{problem}</Problem>
      {[...ids].map(id => (
        <LivePayment key={id} id={id} progress={progress} onClose={onClose} />
      ))}
      {!isSigning && <Preparing progress={progress} />}
      {step === 'proving' && <progress aria-label="Proving" value={proved} />}
      {!isOver && (
        <p className="muted small">
          You can close this.{' '}
          {paymentId && !isSigning
            ? 'Gloam goes on by itself, and Home shows how it is going.'
            : `Once ${isSigning ? 'it is signed' : 'you approve'}, Gloam sends it by itself.`}
        </p>
      )}
      {(isDone || canDismiss) && (
        <button className={isDone ? 'primary' : undefined} autoFocus onClick={onClose}>
          {isDone ? 'Done' : 'Dismiss'}
        </button>
      )}
    </Dialog>
  );
}
