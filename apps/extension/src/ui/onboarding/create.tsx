import { generatePhrase } from '@gloam/protocol';
import { type ReactNode, useState } from 'react';
import { Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { checkBackup, placesToCheck } from './backup-check.ts';
import type { Step, StepProps } from './draft.ts';
import { PhraseList } from './phrase-list.tsx';

function ShowPhrase({ draft, change, back, next }: StepProps): ReactNode {
  const otherLength = draft.phrase.split(' ').length === 12 ? 24 : 12;
  const [isReplaced, setReplaced] = useState(false);
  return (
    <Form submit="I wrote it down" onSubmit={next} onBack={back}>
      <p className="muted">
        Write these words on paper, in order.{isReplaced && ' They are all new: any that you wrote before are void.'}
      </p>
      <PhraseList phrase={draft.phrase} />
      <div className="row">
        <button
          type="button"
          className="quiet"
          onClick={() => {
            change({ phrase: generatePhrase(otherLength) });
            setReplaced(true);
          }}
        >
          {`Use a ${otherLength}-word phrase instead`}
        </button>
      </div>
      <Notice tone="warn">
        Anyone who has these words can take your funds. If you lose them, nobody can give them back.
      </Notice>
    </Form>
  );
}

function BackupCheck({ draft, back, next }: StepProps): ReactNode {
  const words = draft.phrase.split(' ');
  const [boxes, setBoxes] = useState(() => placesToCheck(words.length).map(place => ({ place, typed: '' })));

  function check(): Promise<void> {
    checkBackup(words, boxes);
    return next();
  }

  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <p className="muted">Type these words from your paper.</p>
      {boxes.map(({ place, typed }, i) => (
        <Field
          key={place}
          label={`Word ${place + 1}`}
          autoFocus={i === 0}
          value={typed}
          onChange={word => setBoxes(boxes.with(i, { place, typed: word }))}
        />
      ))}
    </Form>
  );
}

export const CREATE_STEPS: Step[] = [
  { title: 'Your recovery phrase', Body: ShowPhrase },
  { title: 'Check your backup', Body: BackupCheck },
];
