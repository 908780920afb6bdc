import { generatePhrase } from '@gloam/protocol/phrase';
import { type ReactNode, useState } from 'react';
import { Page } from '../components/page.tsx';
import type { Draft, Step, Way } from './draft.ts';

const EMPTY = {
  phrase: '',
  viewingKey: '',
  birthday: '',
  name: '',
  password: '',
  repeated: '',
  node: { nodeUrl: '' },
  downloadsRegistry: false,
};

interface WizardProps {
  way: Way;
  steps: Step[];
  onFinish: (draft: Draft) => Promise<void>;
  onLeave: () => void;
}

/** Leads through steps that share one draft. */
export function Wizard({ way, steps, onFinish, onLeave }: WizardProps): ReactNode {
  const [draft, setDraft] = useState<Draft>(() => ({
    ...EMPTY,
    way,
    phrase: way === 'create' ? generatePhrase() : '',
  }));
  const [at, setAt] = useState(0);
  const { title, Body } = steps[at]!;
  return (
    <Page
      key={at}
      title={title}
      tools={<span className="label muted small">{`Step ${at + 1} of ${steps.length}`}</span>}
    >
      <Body
        draft={draft}
        change={changes => setDraft(known => ({ ...known, ...changes }))}
        back={() => (at === 0 ? onLeave() : setAt(at - 1))}
        next={async () => (at + 1 < steps.length ? setAt(at + 1) : onFinish(draft))}
      />
    </Page>
  );
}
