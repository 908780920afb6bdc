import { parsePhrase } from '@gloam/protocol/phrase';
import { checkNewPassword, PASSWORD_LENGTH } from '@gloam/storage/password';
import type { ReactNode } from 'react';
import { parseBirthday } from '../../birthday.ts';
import { Field, Form } from '../components/form.tsx';
import { NodePicker } from '../components/node-picker.tsx';
import type { StepProps } from './draft.ts';

export function ImportPhrase({ draft, change, back, next }: StepProps): ReactNode {
  function check(): Promise<void> {
    parsePhrase(draft.phrase);
    parseBirthday(draft.birthday);
    return next();
  }
  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <h1>Import a wallet</h1>
      <Field
        label="Recovery phrase"
        hint="12 or 24 words. Capitals, numbering and line breaks do no harm."
        rows={4}
        autoFocus
        value={draft.phrase}
        onChange={phrase => change({ phrase })}
      />
      <Field
        label="First block (optional)"
        hint="Gloam will not find funds that arrived before this block. Leave it empty to scan the whole chain."
        inputMode="numeric"
        value={draft.birthday}
        onChange={birthday => change({ birthday })}
      />
    </Form>
  );
}

export function ChoosePassword({ draft, change, back, next }: StepProps): ReactNode {
  function check(): Promise<void> {
    checkNewPassword(draft.password);
    if (draft.password.normalize() !== draft.repeated.normalize()) throw new Error('The two passwords differ.');
    return next();
  }
  return (
    <Form submit="Continue" onSubmit={check} onBack={back}>
      <h1>Choose a password</h1>
      <p className="muted">It seals the wallet on this computer. Nobody can reset it.</p>
      <Field
        label="Password"
        hint={`At least ${PASSWORD_LENGTH.min} characters.`}
        type="password"
        autoFocus
        value={draft.password}
        onChange={password => change({ password })}
      />
      <Field label="Repeat it" type="password" value={draft.repeated} onChange={repeated => change({ repeated })} />
    </Form>
  );
}

export const ChooseNode = ({ draft, change, back, next }: StepProps): ReactNode => (
  <Form submit="Open my wallet" working="Connecting…" onSubmit={next} onBack={back}>
    <h1>Choose a node</h1>
    <p className="muted">
      Gloam talks to this node and to nobody else. The node sees your IP address and which blocks concern you, but never
      your keys or amounts.
    </p>
    <NodePicker url={draft.nodeUrl} onChange={nodeUrl => change({ nodeUrl })} />
  </Form>
);
