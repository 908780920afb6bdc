// An approved transaction on its way to a signer outside Gloam and back. It is in the approval window, and on Home.
import type { ExchangeId } from '@gloam/wallet/prompts';
import type { Exchange, Turn } from '@gloam/wallet/signing/outside';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { command } from '../commands.ts';
import { keepWhole } from '../components/figures.tsx';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { messageOf } from '../errors.ts';
import { withLedger } from '../ledger/with-ledger.ts';
import { MessageIn } from '../messages/message-in.tsx';
import { MessageOut } from '../messages/message-out.tsx';

const EVERY_MS = 2000;

type TurnProps<Signer> = Extract<Turn, { signer: Signer }> & { answer: (message: string) => Promise<void> };

const LedgerTurn = ({ answer, ...request }: TurnProps<'ledger'>): ReactNode => (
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

const OfflineTurn = ({ request, answer }: TurnProps<'offline'>): ReactNode => (
  <>
    <Card title="1. Give your signer this request">
      <MessageOut name="request" text={request} isHex startsAsCode />
    </Card>
    <Card title="2. Bring back its reply">
      <MessageIn label="The signer's reply" onMessage={answer} />
    </Card>
  </>
);

function ThresholdTurn({
  round,
  message,
  heard,
  awaited,
  needed,
  hasTournamentVote,
  answer,
}: TurnProps<'threshold'>): ReactNode {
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

export function SignerExchange({
  walletId,
  recordKey: key,
}: Pick<ExchangeId, 'walletId'> & { recordKey: string }): ReactNode {
  const [exchange, setExchange] = useState<Exchange>();
  const [problem, setProblem] = useState<string>();
  const read = useCallback(
    () => command('exchange', { walletId, key }).then(setExchange, () => undefined),
    [walletId, key],
  );
  useEffect(() => {
    void read();
    const timer = setInterval(() => void read(), EVERY_MS);
    return () => clearInterval(timer);
  }, [read]);
  const answer = (message: string): Promise<void> =>
    command('answerExchange', { walletId, key, message }).finally(read);
  const act = (name: 'cancelExchange' | 'restartExchange'): void =>
    void command(name, { walletId, key }).then(read, (error: unknown) => setProblem(messageOf(error)));

  if (!exchange) return <Loading label="Reading the transaction…" />;
  const { turn, goneSite, lines = [] } = exchange;
  if (!turn) return <Notice tone={exchange.problem ? 'warn' : 'good'}>{exchange.problem ?? 'It is signed.'}</Notice>;
  return (
    <>
      {goneSite && (
        <Notice tone="warn">{`${goneSite} asked for this, and has stopped waiting. If you finish signing, Gloam sends it.`}</Notice>
      )}
      {turn.signer === 'ledger' && <LedgerTurn {...turn} answer={answer} />}
      {turn.signer === 'offline' && <OfflineTurn {...turn} answer={answer} />}
      {turn.signer === 'threshold' && <ThresholdTurn {...turn} answer={answer} />}
      {lines.length > 0 && (
        <details className="card" open={turn.signer === 'ledger'}>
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
        {turn.signer === 'threshold' && (turn.round === 2 || turn.heard.length > 0) && (
          <button onClick={() => act('restartExchange')}>Start the rounds again</button>
        )}
        <button onClick={() => act('cancelExchange')}>Cancel the transaction</button>
      </div>
    </>
  );
}
