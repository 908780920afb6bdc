import { ConnectError } from '@connectrpc/connect';
import { type InputHTMLAttributes, type ReactNode, type SyntheticEvent, useId, useState } from 'react';
import { Problem } from './screen.tsx';

interface FormProps {
  submit: string;
  /** Shown on the button while `onSubmit` runs. */
  working?: string;
  /** What it throws is shown to the user, and the fields keep what was typed. */
  onSubmit: () => void | Promise<void>;
  onBack?: () => void;
  children: ReactNode;
}

export function Form({ submit, working = submit, onSubmit, onBack, children }: FormProps): ReactNode {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();

  async function run(event: SyntheticEvent): Promise<void> {
    event.preventDefault();
    setBusy(true);
    setProblem(undefined);
    try {
      await onSubmit();
    } catch (error) {
      setProblem(error instanceof ConnectError ? error.rawMessage : (error as Error).message);
    } finally {
      setBusy(false);
    }
  }

  return (
    <form className="stack" autoComplete="off" noValidate onSubmit={event => void run(event)}>
      {children}
      <Problem>{problem}</Problem>
      <div className="actions">
        {onBack && (
          <button type="button" disabled={busy} onClick={onBack}>
            Back
          </button>
        )}
        <button className="primary" disabled={busy}>
          {busy ? working : submit}
        </button>
      </div>
    </form>
  );
}

interface FieldProps extends Pick<InputHTMLAttributes<unknown>, 'type' | 'autoFocus' | 'placeholder' | 'inputMode'> {
  label: string;
  hint?: string;
  rows?: number;
  value: string;
  onChange: (value: string) => void;
}

export function Field({ label, hint, rows, onChange, ...rest }: FieldProps): ReactNode {
  const id = useId();
  const Control = rows ? 'textarea' : 'input';
  return (
    <div className="stack tight">
      <label htmlFor={id}>{label}</label>
      {/* Chrome writes autocompleted fields to disk, and may send spell-checked ones to a server. */}
      <Control
        id={id}
        rows={rows}
        autoComplete="off"
        autoCapitalize="none"
        spellCheck={false}
        aria-describedby={hint && `${id}-hint`}
        onChange={event => onChange(event.target.value)}
        {...rest}
      />
      {hint && (
        <p id={`${id}-hint`} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}
