import type { ProofProgress, Summary } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { type Asking, Decide, Request } from './decide.tsx';
import { Transaction } from './transaction.tsx';
import { WarningCount } from './warnings.tsx';

export function SendPrompt(props: { asking: Asking; summary: Summary; proofs?: ProofProgress }): ReactNode {
  const { asking, summary, proofs } = props;
  return (
    <Request asking={asking} title={summary.title}>
      <Transaction summary={summary} />
      <Decide asking={asking} approve="Approve" acknowledgement={summary.acknowledgement}>
        <WarningCount summary={summary} />
        <Proofs {...(proofs ?? { fraction: 0 })} />
      </Decide>
    </Request>
  );
}

/** For a plan that another device will prove and send. */
export const SignPrompt = ({
  asking,
  summary,
  caveat,
}: {
  asking: Asking;
  summary: Summary;
  caveat: string;
}): ReactNode => (
  <Request asking={asking} title="is asked to sign this">
    <Notice>{caveat}</Notice>
    <Transaction summary={summary} />
    <Decide asking={asking} approve="Approve" acknowledgement={summary.acknowledgement}>
      <WarningCount summary={summary} />
    </Decide>
  </Request>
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
