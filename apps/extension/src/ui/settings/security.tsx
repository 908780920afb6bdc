import { counted } from '@gloam/protocol';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Field, Form, Select } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Problem } from '../components/screen.tsx';
import { checkPasswords, NewPasswordFields } from '../onboarding/fields.tsx';
import { useUnlocked } from '../wallet-state.ts';
import { useAttempt } from './parts.tsx';

const MINUTES = [1, 5, 15, 30, 60, 4 * 60, 24 * 60];

export const durationOf = (minutes: number): string =>
  minutes % 60 === 0 ? counted(minutes / 60, 'hour') : counted(minutes, 'minute');

export function AutoLock(): ReactNode {
  const { autoLockMinutes } = useUnlocked();
  const [problem, attempt] = useAttempt();
  return (
    <Page title="Auto-lock" back="/settings">
      <Select
        label="Lock after"
        hint="Counted from the last thing that you did in Gloam. An open site does not keep it unlocked."
        options={[...new Set([...MINUTES, autoLockMinutes])].map(minutes => ({
          value: String(minutes),
          label: durationOf(minutes),
        }))}
        value={String(autoLockMinutes)}
        onChange={minutes => attempt(command('setAutoLock', { minutes: Number(minutes) }))}
      />
      <Problem>{problem}</Problem>
      <p className="muted small">Gloam also locks when the browser closes.</p>
    </Page>
  );
}

const NO_PASSWORDS = { current: '', password: '', repeated: '' };

export function ChangePassword(): ReactNode {
  const [values, setValues] = useState(NO_PASSWORDS);
  const [isDone, setDone] = useState(false);
  const change = (changes: Partial<typeof values>): void => setValues({ ...values, ...changes });

  async function save(): Promise<void> {
    checkPasswords(values);
    await command('changePassword', { current: values.current, next: values.password });
    setValues(NO_PASSWORDS);
    setDone(true);
  }

  return (
    <Page title="Change the password" back="/settings">
      {isDone ? (
        <>
          <div role="status">
            <Notice tone="good">
              Your password is changed. Backups that you saved before still open with the old one.
            </Notice>
          </div>
          <Link className="button" to="/settings/backup" autoFocus>
            Save a new backup
          </Link>
        </>
      ) : (
        <Form submit="Change it" working="Changing…" onSubmit={save}>
          <Field
            label="Current password"
            type="password"
            autoFocus
            value={values.current}
            onChange={current => change({ current })}
          />
          <NewPasswordFields label="New password" values={values} change={change} />
        </Form>
      )}
    </Page>
  );
}
