// The steps of setting up share one draft, which lives only in this page's memory.
import { generatePhrase } from '@gloam/protocol/phrase';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Screen } from '../components/screen.tsx';
import { BackupCheck, ShowPhrase } from './create.tsx';
import type { Draft, StepProps } from './draft.ts';
import { ChooseNode, ChoosePassword, ImportPhrase } from './steps.tsx';

const CREATE = [ShowPhrase, BackupCheck, ChoosePassword, ChooseNode];
const IMPORT = [ImportPhrase, ChoosePassword, ChooseNode];

export function Onboarding(): ReactNode {
  const [draft, setDraft] = useState<Draft>();
  const [at, setAt] = useState(0);
  const begin = (isNew: boolean): void =>
    setDraft({ isNew, phrase: isNew ? generatePhrase(12) : '', birthday: '', password: '', repeated: '', nodeUrl: '' });

  if (!draft) return <Welcome onBegin={begin} />;

  const steps = draft.isNew ? CREATE : IMPORT;
  const Step = steps[at] ?? ChooseNode;
  const { repeated, ...wallet } = draft;
  const props: StepProps = {
    draft,
    change: changes => setDraft({ ...draft, ...changes }),
    back: () => (at === 0 ? setDraft(undefined) : setAt(at - 1)),
    next: async () => (at + 1 < steps.length ? setAt(at + 1) : command('setUp', wallet)),
  };
  return (
    <Screen tools={<span className="muted small">{`Step ${at + 1} of ${steps.length}`}</span>}>
      <Step {...props} />
    </Screen>
  );
}

const Welcome = ({ onBegin }: { onBegin: (isNew: boolean) => void }): ReactNode => (
  <Screen>
    <div className="stack hero">
      <img src="/icons/icon.svg" alt="" width={72} height={72} />
      <h1>Your wallet for Penumbra</h1>
      <p className="muted">Your keys and history stay on this computer, sealed under your password.</p>
    </div>
    <button className="primary" onClick={() => onBegin(true)}>
      Create a wallet
    </button>
    <button onClick={() => onBegin(false)}>Import a wallet</button>
  </Screen>
);

/** Setting up needs a tab: a popup closes, and loses the draft, as soon as the user looks elsewhere. */
export const SetUpInTab = (): ReactNode => (
  <Screen>
    <div className="stack tight hero">
      <h1>Gloam has no wallet yet</h1>
      <p className="muted">Create one, or import a recovery phrase.</p>
    </div>
    <button className="primary" onClick={() => void chrome.runtime.openOptionsPage()}>
      Set up Gloam
    </button>
  </Screen>
);
