import { parseBirthday, plainDigits } from '@gloam/protocol';
import type { KeyGenerationState } from '@gloam/wallet';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { command } from '../commands.ts';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { MessageIn } from '../messages/message-in.tsx';
import { MessageOut } from '../messages/message-out.tsx';
import type { StepProps } from './draft.ts';
import { FirstBlockField } from './fields.tsx';

function Begin({ onBegun, back }: { onBegun: () => Promise<void>; back: () => void }): ReactNode {
  const [size, setSize] = useState('3');
  const [threshold, setThreshold] = useState('2');
  const numberIn = (typed: string) => Number(plainDigits(typed));
  const begin = () =>
    command('startKeyGeneration', { size: numberIn(size), threshold: numberIn(threshold) }).then(onBegun);
  return (
    <Form submit="Begin" onSubmit={begin} onBack={back}>
      <p>
        Each member gets a share, and nobody ever has the whole key. All must take part now, with Gloam or pcli, and
        enter the same numbers.
      </p>
      <Field label="Members" inputMode="numeric" value={size} onChange={setSize} />
      <Field label="How many must sign" inputMode="numeric" value={threshold} onChange={setThreshold} />
      <Notice tone="warn">
        Whoever reads the messages that follow gets the wallet’s viewing key, and sees all that it ever does. Send them
        over a private channel.
      </Notice>
    </Form>
  );
}

const Messages = ({ messages }: KeyGenerationState): ReactNode =>
  messages
    .map((text, i) => (
      <Card
        key={i}
        title={
          i === messages.length - 1 ? 'Send this to every other member' : 'Your first message, for anyone who lacks it'
        }
      >
        <MessageOut name={i === 0 ? 'first message' : 'second message'} text={text} />
      </Card>
    ))
    .reverse();

export function MakeTogether({ draft, change, back, next }: StepProps): ReactNode {
  const [generation, setGeneration] = useState<KeyGenerationState | null>();
  const [isCompared, setCompared] = useState(false);
  const read = useCallback(() => command('keyGeneration', {}).then(setGeneration), []);
  useEffect(() => void read(), [read]);
  if (generation === undefined) return <Loading label="Loading…" />;
  if (!generation) return <Begin onBegun={read} back={back} />;

  const { name, threshold, size, messages, heard, address } = generation;
  const round = messages.length;
  const whose =
    round === 1
      ? `${size - 1 - heard[0].length} more of the others`
      : heard[0].filter(each => !heard[1].includes(each)).join(', ');
  function finish(): Promise<void> {
    if (!isCompared) throw new Error('First compare the address with every member, and tick the box.');
    parseBirthday(draft.birthday);
    return next();
  }
  return (
    <>
      {address ? (
        <Form submit="Continue" onSubmit={finish}>
          <Notice tone="warn">
            Before anyone pays this wallet, check by voice or in person that every member has this address. If one
            differs, a message was swapped, and all must start again.
          </Notice>
          <p className="card address" aria-label="The wallet's address">
            {address}
          </p>
          <Checkbox label="Every member has this address" checked={isCompared} onChange={setCompared} />
          <p className="muted small">
            A share has no recovery phrase. Save a backup, in Settings, once the wallet is open.
          </p>
          <FirstBlockField values={draft} change={change} />
        </Form>
      ) : (
        <>
          <Notice>
            <p role="status">{`Round ${round} of 2. Send your message. Then it is the turn of ${whose}.`}</p>
          </Notice>
        </>
      )}
      <Messages {...generation} />
      {!address && (
        <div className="card">
          <MessageIn
            label={`A member's ${round === 1 ? 'first' : 'second'} message`}
            onMessage={message => command('takeKeyMessage', { message }).then(read)}
          />
        </div>
      )}
      <p className="muted small">{`You are ${name}, and ${threshold} of ${size} must sign. Until the wallet is added, closing the browser loses your share.`}</p>
      <button className="quiet" onClick={() => void command('endKeyGeneration', {}).then(read)}>
        Discard it and start again
      </button>
    </>
  );
}
