import type { PendingTransaction } from '@gloam/services/transactions/pending';
import { CircleHelp, CircleX, Clock } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { ActionButton } from '../transact/action-button.tsx';
import { Untaken } from '../transact/untaken.tsx';
import { plannedAgain, plansFrom } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';

const STAGES: Partial<Record<PendingTransaction['stage'], string>> = {
  signing: 'Waiting to be signed',
  signed: 'Proving',
  proved: 'Ready to send',
  sent: 'Not in a block yet',
  'in doubt': 'In doubt',
  failed: 'Failed',
};

function InDoubt({ pending: { key, title = 'Pay again' } }: { pending: PendingTransaction }): ReactNode {
  return (
    <>
      <Notice tone="warn">
        It was in no block after ten minutes, but the node could still release it. Whichever you choose, only one
        transaction can be paid. Cancelling costs a fee.
      </Notice>
      <div className="pair">
        <ActionButton label="Pay again" title={title} plan={() => plannedAgain(key)} />
        <ActionButton
          label="Cancel"
          title="Cancel a transaction"
          plan={() => command('planCancellation', { key }).then(plansFrom)}
        />
      </div>
    </>
  );
}

function Failed({
  pending: { key, title = 'Send', problem, canReplan, isClaim },
}: {
  pending: PendingTransaction;
}): ReactNode {
  return (
    <>
      <Notice tone="warn">
        {problem} {isClaim && 'Gloam will try again.'}
      </Notice>
      <div className="pair">
        {canReplan && (
          <ActionButton
            label={isClaim ? 'Claim it now' : 'Plan it again'}
            title={title}
            plan={() => plannedAgain(key)}
          />
        )}
        {!isClaim && (
          <Form submit="Dismiss" onSubmit={() => command('dismissTransaction', { key })}>
            {null}
          </Form>
        )}
      </div>
    </>
  );
}

export function PendingItem({ pending }: { pending: PendingTransaction }): ReactNode {
  const { wallet } = useUnlocked();
  const { key, stage, id, origin, title = 'Transaction', leaves, isUntaken } = pending;
  const Icon = stage === 'failed' ? CircleX : stage === 'in doubt' ? CircleHelp : Clock;
  const amounts = leaves.map(({ text }) => text).join(' and ');
  return (
    <Item
      icon={<Icon />}
      title={amounts ? <Money>{`${title}: ${amounts}`}</Money> : title}
      detail={[STAGES[stage], origin, id && `${id.slice(0, 12)}…`].filter(Boolean).join(' · ')}
    >
      {stage === 'signing' && (
        <Link className="button primary" to={`/signing/${wallet.id}/${key}`}>
          Sign or cancel
        </Link>
      )}
      {isUntaken && <Untaken />}
      {stage === 'in doubt' && <InDoubt pending={pending} />}
      {stage === 'failed' && <Failed pending={pending} />}
    </Item>
  );
}
