import type { ProofProgress, Summary } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';
import { Transaction } from './transaction.tsx';
import { WarningCount } from './warnings.tsx';

export function SendPrompt(props: { context: PromptContext; summary: Summary; proofs?: ProofProgress }): ReactNode {
  const { context, summary, proofs } = props;
  return (
    <PromptFrame context={context} title={summary.title}>
      <Transaction summary={summary} />
      <DecisionButtons context={context} approve="Approve" acknowledgement={summary.acknowledgement}>
        <WarningCount summary={summary} />
        <Proofs {...(proofs ?? { fraction: 0 })} />
      </DecisionButtons>
    </PromptFrame>
  );
}

/** For a plan that another device will prove and send. */
export const SignPrompt = ({
  context,
  summary,
  caveat,
}: {
  context: PromptContext;
  summary: Summary;
  caveat: string;
}): ReactNode => (
  <PromptFrame context={context} title="is asked to sign this">
    <Notice>{caveat}</Notice>
    <Transaction summary={summary} />
    <DecisionButtons context={context} approve="Approve" acknowledgement={summary.acknowledgement}>
      <WarningCount summary={summary} />
    </DecisionButtons>
  </PromptFrame>
);

const Proofs = ({ fraction, usedFallback }: ProofProgress): ReactNode => (
  <>
    <p className="muted small" role="status">
      {fraction < 1 ? 'Making the proofs. You need not wait for them.' : 'The proofs are ready. Nothing is signed yet.'}
      {usedFallback && ' A fast proof failed its check, so the official prover made it again.'}
    </p>
    <progress aria-label="Proofs" value={fraction} />
  </>
);
