import { generatePhrase } from '@gloam/protocol';
import { type ReactNode, useEffect, useState } from 'react';
import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Page } from '../components/page.tsx';
import type { Draft, Step, SetupMethod } from './draft.ts';

const EMPTY = {
  phrase: '',
  viewingKey: '',
  birthday: '',
  name: '',
  password: '',
  repeated: '',
  node: { nodeUrl: '' },
  spares: [],
  downloadsRegistry: false,
};

/**
 * A new phrase that no wallet has been made from yet. It may be on paper already, so it survives a lock and a visit to
 * another screen, for as long as this page is open.
 */
let unfinished: { phrase: string; at: number } | undefined;

export const hasUnfinishedPhrase = (): boolean => unfinished !== undefined;

addEventListener('beforeunload', event => {
  if (unfinished) event.preventDefault();
});

function keepPhrase(phrase: typeof unfinished): void {
  unfinished = phrase;
}

interface WizardProps {
  method: SetupMethod;
  steps: Step[];
  /** May resolve with changes to the draft instead of finishing, if the user must answer something first. */
  onFinish: (draft: Draft) => Promise<Partial<Draft> | void>;
  onLeave: () => void;
}

/** Shows a series of steps that share one draft. */
export function Wizard({ method, steps, onFinish, onLeave }: WizardProps): ReactNode {
  const isNew = method === 'create' || method === 'new offline';
  const [draft, setDraft] = useState<Draft>(() => ({
    ...EMPTY,
    method,
    phrase: isNew ? (unfinished?.phrase ?? generatePhrase()) : '',
  }));
  const [at, setAt] = useState(() => (isNew ? (unfinished?.at ?? 0) : 0));
  const [isLeaving, setLeaving] = useState(false);
  useEffect(() => {
    if (isNew) keepPhrase({ phrase: draft.phrase, at });
  }, [isNew, draft.phrase, at]);
  const change = (changes: Partial<Draft>): void => setDraft(known => ({ ...known, ...changes }));

  async function finish(): Promise<void> {
    const changes = await onFinish(draft);
    if (changes) change(changes);
    else if (isNew) keepPhrase(undefined);
  }

  function back(): void {
    if (at > 0) setAt(at - 1);
    else if (isNew) setLeaving(true);
    else onLeave();
  }

  const { title, Body } = steps[at]!;
  return (
    <Page
      key={at}
      title={title}
      tools={<span className="label muted small">{`Step ${at + 1} of ${steps.length}`}</span>}
    >
      <Body
        draft={draft}
        change={change}
        back={back}
        next={async () => (at + 1 < steps.length ? setAt(at + 1) : finish())}
      />
      {isLeaving && (
        <Dialog title="Give up this phrase?" onClose={() => setLeaving(false)}>
          <Form
            submit="Give it up"
            danger
            onSubmit={() => {
              keepPhrase(undefined);
              onLeave();
            }}
          >
            <p>
              No wallet has been made from it. If you wrote it down, that paper is void: the next phrase will be
              another.
            </p>
          </Form>
        </Dialog>
      )}
    </Page>
  );
}
