import type { Question } from '@gloam/services';
import { type ReactNode, useState } from 'react';
import { Field } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';

export function QuestionPrompt(props: { context: PromptContext; question: Question; problem?: string }): ReactNode {
  const { context, problem } = props;
  const { title, warning, facts, approve, needsPassword } = props.question;
  const [password, setPassword] = useState('');
  return (
    <PromptFrame context={context} title={title}>
      {warning && <Notice tone="warn">{warning}</Notice>}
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
      <DecisionButtons context={context} approve={approve} choices={{ password }} />
    </PromptFrame>
  );
}
