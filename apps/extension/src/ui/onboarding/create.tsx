import { generatePhrase, splitPhrase } from '@gloam/protocol/phrase';
import { type ReactNode, useState } from 'react';
import { Field, Form } from '../components/form.tsx';
import type { StepProps } from './draft.ts';

const WORDS_TO_CHECK = 3;

export function ShowPhrase({ draft, change, back, next }: StepProps): ReactNode {
  const words = draft.phrase.split(' ');
  const otherLength = words.length === 12 ? 24 : 12;
  return (
    <Form submit="I wrote it down" onSubmit={next} onBack={back}>
      <h1>Write down your recovery phrase</h1>
      <p className="muted">
        Put it on paper, in order. Anyone who has these words can take your funds, and without them nobody can restore
        the wallet.
      </p>
      <ol className="card words" aria-label="Recovery phrase" translate="no">
        {words.map((word, i) => (
          <li key={i}>{word}</li>
        ))}
      </ol>
      <div className="row">
        <button type="button" className="quiet" onClick={() => change({ phrase: generatePhrase(otherLength) })}>
          {`Use a ${otherLength}-word phrase instead`}
        </button>
      </div>
    </Form>
  );
}

/** One place in each third of the phrase. */
function placesToCheck(length: number): number[] {
  const span = length / WORDS_TO_CHECK;
  return Array.from({ length: WORDS_TO_CHECK }, (_, i) => i * span + Math.floor(Math.random() * span));
}

export function BackupCheck({ draft, back, next }: StepProps): ReactNode {
  const words = draft.phrase.split(' ');
  const [places] = useState(() => placesToCheck(words.length));
  const [typed, setTyped] = useState<Record<number, string>>({});

  function check(): Promise<void> {
    const wrong = places.find(place => splitPhrase(typed[place] ?? '').join(' ') !== words[place]);
    if (wrong !== undefined) throw new Error(`That is not word ${wrong + 1}. Go back to see the phrase again.`);
    return next();
  }

  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <h1>Check your backup</h1>
      <p className="muted">Type these words from your paper.</p>
      {places.map((place, i) => (
        <Field
          key={place}
          label={`Word ${place + 1}`}
          autoFocus={i === 0}
          value={typed[place] ?? ''}
          onChange={word => setTyped({ ...typed, [place]: word })}
        />
      ))}
    </Form>
  );
}
