import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { keepWhole } from '../components/figures.tsx';
import { Notice } from '../components/notice.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { MessageIn } from '../messages/message-in.tsx';
import { MessageOut } from '../messages/message-out.tsx';
import { useAttempt } from '../settings/parts.tsx';

/** `round` is that of this member's latest answer, if there is one. */
function nextStepOf(round?: 1 | 2): string {
  if (!round) return 'It is the turn of the member who starts a transaction. Give Gloam their first message.';
  if (round === 1)
    return 'Send your first answer. Then it is the coordinator’s turn. Keep the browser open until their second message.';
  return 'Send your second answer, and your part is done. The coordinator sends the transaction.';
}

export function CoSign(): ReactNode {
  const query = useRead(['co-signing'], () => command('coSigning', {}));
  const [problem, attempt] = useAttempt();
  const take = (message: string) => command('coSign', { message }).then(() => query.refetch());
  return (
    <Loaded query={query}>
      {({ name, threshold, members, current }) => (
        <>
          <Notice>
            <p role="status">{nextStepOf(current?.round)}</p>
          </Notice>
          {current && (
            <Card title={`Your ${current.round === 1 ? 'first' : 'second'} answer`}>
              <p className="sentence">{keepWhole(current.lines.slice(0, 3).join(' '))}</p>
              <MessageOut
                key={current.answer}
                name={current.round === 1 ? 'first answer' : 'second answer'}
                text={current.answer}
              />
              <button
                className="quiet"
                onClick={() => attempt(command('endCoSigning', {}).then(() => query.refetch()))}
              >
                Forget this one
              </button>
              <Problem>{problem}</Problem>
            </Card>
          )}
          <div className="card">
            <MessageIn
              label={`The coordinator's ${current?.round === 1 ? 'second' : 'first'} message`}
              onMessage={take}
            />
          </div>
          <p className="muted small">{`You are ${name}. Any ${threshold} of these can spend: ${members.join(', ')}.`}</p>
        </>
      )}
    </Loaded>
  );
}
