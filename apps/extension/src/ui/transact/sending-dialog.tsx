import type { ReactNode } from 'react';
import type { Sending } from '../../sending.ts';
import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { count } from '../format.ts';
import { hasEnded } from './follow.ts';

const STEPS: Partial<Record<Sending['step'], string>> = {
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
  const { title, total, confirmed, step, proved, problem, isStale } = sending;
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
          <Loading label={`${which}${STEPS[step]}`} />
          {step === 'proving' && <progress aria-label="Proving" value={proved} />}
          <p className="muted small">You can close this. Once you approve, Gloam sends it by itself.</p>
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
