import type { TransactionSender } from '@gloam/client/react';
import type { ReactNode } from 'react';
import { Alert, Code } from './card.tsx';

const STEPS = {
  planning: 'Planning…',
  building: 'Your wallet is proving it. Approve it there, if it asks.',
  broadcasting: 'Sending it to the node…',
  confirming: 'Waiting for the next block…',
};

/** Shows a transaction's progress, or its error. */
export const Report = ({ name, progress, error }: { name: string } & TransactionSender): ReactNode =>
  progress ? (
    <div className="report">
      <p role="status" aria-label={name} className={progress.step === 'confirmed' ? 'gain' : undefined}>
        {name}: {progress.step === 'confirmed' ? `Confirmed in block ${progress.height}.` : STEPS[progress.step]}
      </p>
      {progress.step === 'building' && <progress aria-label="Proving" value={progress.fraction} />}
      {'id' in progress && progress.step !== 'broadcasting' && <Code label="Transaction id">{progress.id}</Code>}
    </div>
  ) : (
    <Alert error={error} />
  );
