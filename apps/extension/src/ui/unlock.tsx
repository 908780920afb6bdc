import { type ReactNode, useState } from 'react';
import { command } from './commands.ts';
import { Field, Form } from './components/form.tsx';
import { Screen } from './components/screen.tsx';

/** `origin` is the site whose request waits behind the lock, if one does. */
export function Unlock({ origin }: { origin?: string }): ReactNode {
  const [password, setPassword] = useState('');
  return (
    <Screen>
      <div className="stack tight hero">
        <h1>Gloam is locked</h1>
        {origin && (
          <p className="muted whole">
            <strong>{origin}</strong> is waiting for you.
          </p>
        )}
      </div>
      <Form submit="Unlock" working="Unlocking…" onSubmit={() => command('unlock', { password })}>
        <Field label="Password" type="password" autoFocus value={password} onChange={setPassword} />
      </Form>
      <p className="muted small">
        Forgot it? Nobody can reset it. If you have your recovery phrase, remove Gloam from Chrome, add it again and
        import the phrase.
      </p>
    </Screen>
  );
}
