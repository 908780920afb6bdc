import type { Question } from '@gloam/services/call';
import { type ReactNode, useState } from 'react';
import { Field } from '../components/form.tsx';
import { Problem, Screen } from '../components/screen.tsx';
import { Asker, DenyOrApprove, type PromptProps } from './decide.tsx';

export function QuestionPrompt(props: PromptProps & { question: Question; problem?: string }): ReactNode {
  const { origin, decide, problem } = props;
  const { wish, warning, facts, approve, needsPassword } = props.question;
  const [password, setPassword] = useState('');
  return (
    <Screen>
      <Asker origin={origin} wish={wish} />
      {warning && <p className="problem">{warning}</p>}
      <dl className="card list">
        {facts
          .filter(([, value]) => value !== '')
          .map(([name, value], i) => (
            <div key={i}>
              <dt className="muted small">{name}</dt>
              <dd className="memo">{value}</dd>
            </div>
          ))}
      </dl>
      {needsPassword && <Field label="Password" type="password" value={password} onChange={setPassword} />}
      <Problem>{problem}</Problem>
      <div className="decision">
        <DenyOrApprove approve={approve} decide={decision => decide(decision, password)} />
      </div>
    </Screen>
  );
}
