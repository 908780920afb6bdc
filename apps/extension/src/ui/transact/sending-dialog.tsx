import type { Sending } from '@gloam/wallet/own-transactions';
import type { ReactNode } from 'react';

import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { isOnItsWay, usePending } from '../data/pending.ts';
import { count } from '../format.ts';
import { hasEnded } from './follow.ts';
import { Untaken } from './untaken.tsx';

const STEPS: Partial<Record<Sending['step'], string>> = {
  planning: 'Planning…',
  approval: 'Waiting for your approval…',
  proving: 'Proving…',
  broadcast: 'Waiting for a block…',
};

interface SendingDialogProps {
  sending: Sending;
  onClose: () => void;
  onReplan?: () => Promise<void>;
}

export function SendingDialog({ sending, onClose, onReplan }: SendingDialogProps): ReactNode {
  const { title, total, confirmed, step, key, proved, problem, isStale } = sending;
  const pending = usePending();
  const isUntaken = step === 'broadcast' && pending.some(each => each.key === key && each.isUntaken);
  const isSigning = pending.some(each => each.key === key && each.stage === 'signing');
  const doing = isSigning
    ? 'Waiting to be signed. It is on Home, under “On the way”.'
    : step === 'planning' && pending.some(isOnItsWay)
      ? 'Waiting for the change from an earlier transaction…'
      : STEPS[step];
  const which = total > 1 ? `${confirmed.length + 1} of ${total}: ` : '';
  return (
    <Dialog title={title} onClose={onClose}>
      {confirmed.map(({ id, height }) => (
        <Notice key={id} tone="good">
          <p role="status">
            Confirmed in block {count(height)}: <span className="address">{id}</span>
          </p>
        </Notice>
      ))}
      {!hasEnded(sending) && (
        <>
          {isUntaken ? <Untaken onLeave={onClose} /> : <Loading label={`${which}${doing}`} />}
          {step === 'proving' && <progress aria-label="Proving" value={proved} />}
          <p className="muted small">
            {step === 'planning'
              ? 'Keep Gloam open until it asks for your approval.'
              : `You can close this. Once ${isSigning ? 'it is signed' : 'you approve'}, Gloam sends it by itself.`}
          </p>
        </>
      )}
      {isStale && onReplan ? (
        <Form submit="Plan it again" working="Planning…" onSubmit={onReplan}>
          <Problem>{problem}</Problem>
        </Form>
      ) : (
        hasEnded(sending) && (
          <>
            <Problem>{problem}</Problem>
            <button className={problem ? '' : 'primary'} autoFocus onClick={onClose}>
              {problem ? 'Dismiss' : 'Done'}
            </button>
          </>
        )
      )}
    </Dialog>
  );
}
