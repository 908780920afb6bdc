// The screen for taking an approved transaction to an external signer and back. It opens in the approval window, and
// from Home.
import type { SigningSessionId, SigningStep } from '@gloam/wallet';
import { type FC, type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { keepWhole } from '../components/figures.tsx';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { useSubscription } from '../data/subscription.ts';
import { messageOf } from '../errors.ts';
import { withLedger } from '../ledger/with-ledger.ts';
import { MessageIn } from '../messages/message-in.tsx';
import { MessageOut } from '../messages/message-out.tsx';

type SigningStepProps<Signer> = Extract<SigningStep, { signer: Signer }> & {
  answer: (message: string) => Promise<void>;
};

const LedgerStep = ({ answer, ...request }: SigningStepProps<'ledger'>): ReactNode => (
  <div className="card">
    <Form
      submit="Sign on the Ledger"
      working="Look at the Ledger…"
      onSubmit={async () => answer(await withLedger(ledger => ledger.sign(request)))}
    >
      <p>Unlock the Ledger and open its Penumbra app. Approve there only if its screen shows what you approved here.</p>
    </Form>
  </div>
);

const OfflineStep = ({ request, answer }: SigningStepProps<'offline'>): ReactNode => (
  <>
    <Card title="1. Give your signer this request">
      <MessageOut name="request" text={request} isHex startsAsCode />
    </Card>
    <Card title="2. Bring back its reply">
      <MessageIn label="The signer's reply" onMessage={answer} />
    </Card>
  </>
);

function ThresholdStep({
  round,
  message,
  heard,
  awaited,
  needed,
  hasTournamentVote,
  answer,
}: SigningStepProps<'threshold'>): ReactNode {
  const left = needed - heard.length;
  const whose = round === 1 ? `any ${left}${heard.length > 0 ? ' more' : ''} of the other members` : awaited.join(', ');
  return (
    <>
      <Notice>
        <p role="status">{`Round ${round} of 2. Send the message below. Then it is the turn of ${whose}.`}</p>
        {heard.length > 0 && <p>{`Answered: ${heard.join(', ')}.`}</p>}
      </Notice>
      {hasTournamentVote && <Notice tone="warn">A member who uses pcli cannot co-sign a tournament vote.</Notice>}
      <Card title={round === 1 ? 'Send this to the other members' : 'Send this to those who answered'}>
        <MessageOut key={round} name={round === 1 ? 'first message' : 'second message'} text={message} />
        {round === 1 && (
          <p className="muted small">Whoever reads it sees the whole transaction. Use a private channel.</p>
        )}
      </Card>
      <Card title="Bring back each answer">
        <MessageIn label="A member's answer" onMessage={answer} />
      </Card>
    </>
  );
}

/**
 * Each signer's own part of the screen. If the signer displays the transaction, the approved summary starts unfolded,
 * for comparison.
 */
const STEPS = {
  ledger: { Step: LedgerStep, showsTransaction: true },
  offline: { Step: OfflineStep, showsTransaction: false },
  threshold: { Step: ThresholdStep, showsTransaction: false },
} satisfies { [Signer in SigningStep['signer']]: { Step: FC<SigningStepProps<Signer>>; showsTransaction: boolean } };

export function SigningSessionScreen({
  walletId,
  recordKey: key,
}: Pick<SigningSessionId, 'walletId'> & { recordKey: string }): ReactNode {
  const signingSession = useSubscription('watchSigningSession', { walletId, key });
  const [problem, setProblem] = useState<string>();
  const answer = (message: string): Promise<void> => command('answerSigningSession', { walletId, key, message });
  const act = (name: 'cancelSigningSession' | 'restartSigningSession'): void =>
    void command(name, { walletId, key }).catch((error: unknown) => setProblem(messageOf(error)));

  if (!signingSession) return <Loading label="Reading the transaction…" />;
  const { step, goneSite, lines = [] } = signingSession;
  if (!step)
    return <Notice tone={signingSession.problem ? 'warn' : 'good'}>{signingSession.problem ?? 'It is signed.'}</Notice>;
  const Step = STEPS[step.signer].Step as FC<SigningStepProps<SigningStep['signer']>>;
  return (
    <>
      {goneSite && (
        <Notice tone="warn">{`${goneSite} asked for this, and has stopped waiting. If you finish signing, Gloam sends it.`}</Notice>
      )}
      <Step {...step} answer={answer} />
      {lines.length > 0 && (
        <details className="card" open={STEPS[step.signer].showsTransaction}>
          <summary>What you approved</summary>
          <ul className="list">
            {lines.map((line, i) => (
              <li key={i} className="sentence whole">
                {keepWhole(line)}
              </li>
            ))}
          </ul>
        </details>
      )}
      <p className="muted small">You can close this. The transaction waits on Home, under “On the way”.</p>
      <Problem>{problem}</Problem>
      <div className="row wrap">
        {'round' in step && (step.round === 2 || step.heard.length > 0) && (
          <button onClick={() => act('restartSigningSession')}>Start the rounds again</button>
        )}
        <button onClick={() => act('cancelSigningSession')}>Cancel the transaction</button>
      </div>
    </>
  );
}
