import type { Question } from '@gloam/services';
import { type ReactNode, useState } from 'react';
import { Field } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { type Asking, Decide, Request } from './decide.tsx';

export function QuestionPrompt(props: { asking: Asking; question: Question; problem?: string }): ReactNode {
  const { asking, problem } = props;
  const { title, warning, facts, approve, needsPassword } = props.question;
  const [password, setPassword] = useState('');
  return (
    <Request asking={asking} title={title}>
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
      <Decide asking={asking} approve={approve} choices={{ password }} />
    </Request>
  );
}
