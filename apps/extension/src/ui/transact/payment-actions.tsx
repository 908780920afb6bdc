import type { PaymentAction, PaymentView } from '@gloam/services';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { NodeLearns } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { messageOf } from '../errors.ts';
import { useUnlocked } from '../wallet-state.ts';
import { retryLabelOf } from './payment-words.ts';
import { useTransact } from './use-transact.ts';

type Button = Exclude<PaymentAction, 'sign'>;

export interface PaymentProps {
  payment: PaymentView;
  /** Called when the user dismisses the payment, or follows a link. */
  onLeave?: () => void;
}

/** Draws the actions that the wallet offers for a payment, and no others. */
export function PaymentActions({ payment, onLeave }: PaymentProps): ReactNode {
  const { id, key, status, actions } = payment;
  const { wallet } = useUnlocked();
  const transact = useTransact();
  const [running, setRunning] = useState<Button>();
  const [failure, setFailure] = useState<{ status: string; problem: string }>();
  if (actions.length === 0) return null;

  const buttons: Record<Button, { label: string; run: () => Promise<unknown> }> = {
    retry: { label: retryLabelOf(payment), run: () => transact({ retry: id }) },
    cancel: { label: 'Cancel payment', run: () => transact({ cancel: id }) },
    resend: { label: 'Send it again', run: () => command('resendPayment', { id }) },
    ask: { label: 'Ask this node', run: () => command('askAboutPayment', { id }) },
    dismiss: { label: 'Dismiss', run: () => command('dismissPayment', { id }).then(onLeave) },
  };

  async function press(action: Button): Promise<void> {
    setRunning(action);
    setFailure(undefined);
    await buttons[action].run().catch((error: unknown) => setFailure({ status, problem: messageOf(error) }));
    setRunning(undefined);
  }

  const canCancel = actions.includes('cancel');
  const canRepeat = status === 'in doubt' && (actions.includes('retry') || actions.includes('resend'));
  return (
    <>
      {(canRepeat || canCancel) && (
        <p className="muted small">
          {canRepeat && 'Trying again cannot pay it twice. '}
          {canCancel && 'Cancelling the payment costs a fee.'}
          {canCancel && actions.includes('dismiss') && ' Dismissing only hides it, and it could still be paid.'}
        </p>
      )}
      {actions.includes('ask') && <NodeLearns>that this transaction is yours, if you ask it</NodeLearns>}
      {failure?.status === status && <Problem>{failure.problem}</Problem>}
      <div className="actions wrap one-line-labels">
        {actions.map(action =>
          action === 'sign' ? (
            <Link key={action} className="button primary" to={`/signing/${wallet.id}/${key}`} onClick={onLeave}>
              Sign or cancel
            </Link>
          ) : (
            <button
              key={action}
              type="button"
              className={action === 'retry' || action === 'resend' ? 'primary' : undefined}
              disabled={running !== undefined}
              onClick={() => void press(action)}
            >
              {buttons[action].label}
            </button>
          ),
        )}
      </div>
    </>
  );
}
