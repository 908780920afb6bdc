import type { PaymentPrompt, ProofProgress } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Card } from '../components/screen.tsx';
import { AccountSelect } from './account-select.tsx';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';
import { Refusal } from './refusal.tsx';
import { Transaction } from './transaction.tsx';
import { WarningCount } from './warnings.tsx';

export function PaymentRequest(props: PaymentPrompt & { context: PromptContext; proofs?: ProofProgress }): ReactNode {
  const { context, accounts, account, asked, offer, proofs } = props;
  const payer = accounts.length > 1 && (
    <fieldset disabled={context.answered !== undefined}>
      <AccountSelect
        label="Pay from"
        accounts={accounts}
        value={account}
        onChange={account => context.answer({ decision: 'change', account })}
      />
    </fieldset>
  );
  return (
    <PromptFrame context={context} title="asks for a payment">
      {payer}
      {'summary' in offer ? (
        <Transaction summary={offer.summary} />
      ) : (
        <>
          <Refusal problem={offer.problem} />
          <Card title="It asked for">
            <p>
              <span className="amount">{asked.amount}</span> to
            </p>
            <p className="address">{asked.address}</p>
          </Card>
        </>
      )}
      <DecisionButtons
        context={context}
        approve="Approve"
        impossible={'problem' in offer}
        acknowledgement={'summary' in offer ? offer.summary.acknowledgement : undefined}
      >
        {'summary' in offer && (
          <>
            <WarningCount summary={offer.summary} />
            <p className="muted small" role="status">
              {context.answered === 'approve' ? 'Proving and sending…' : 'The site will get only the transaction’s id.'}
            </p>
          </>
        )}
        {context.answered === 'approve' && <progress aria-label="Proofs" value={proofs?.fraction ?? 0} />}
      </DecisionButtons>
    </PromptFrame>
  );
}
