import { type InputHTMLAttributes, type ReactNode, type SyntheticEvent, useId, useState } from 'react';
import { messageOf } from '../errors.ts';
import { keepWhole } from './figures.tsx';
import { Reveal } from './reveal.tsx';
import { Problem } from './screen.tsx';

interface FormProps {
  submit: string;
  /** Shown on the button while `onSubmit` runs. */
  working?: string;
  /** For a step that cannot be undone. */
  danger?: boolean;
  /** What it throws is shown to the user, and the fields keep what was typed. */
  onSubmit: () => void | Promise<void>;
  onBack?: () => void;
  children: ReactNode;
}

export function Form({ submit, working = submit, danger, onSubmit, onBack, children }: FormProps): ReactNode {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();

  async function run(event: SyntheticEvent): Promise<void> {
    event.preventDefault();
    setBusy(true);
    setProblem(undefined);
    try {
      await onSubmit();
    } catch (error) {
      setProblem(messageOf(error));
    } finally {
      setBusy(false);
    }
  }

  return (
    <form className="stack" autoComplete="off" noValidate onSubmit={event => void run(event)}>
      {children}
      {problem && (
        <Reveal>
          <Problem>{problem}</Problem>
        </Reveal>
      )}
      <div className="actions">
        {onBack && (
          <button type="button" disabled={busy} onClick={onBack}>
            Back
          </button>
        )}
        <button className={danger ? 'danger' : 'primary'} disabled={busy}>
          {busy ? working : submit}
        </button>
      </div>
    </form>
  );
}

interface Labelled<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

export interface Remarks {
  hint?: string;
  /** What is wrong with the value. It takes the hint's place. */
  problem?: string;
  /** Goes at the right of the label. */
  tools?: ReactNode;
}

interface ControlAttributes {
  id: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}

type FrameProps = Remarks & { label: string; children: (attributes: ControlAttributes) => ReactNode };

export function Frame({ label, hint, problem, tools, children }: FrameProps): ReactNode {
  const id = useId();
  const remark = problem || hint;
  return (
    <div className="stack tight">
      <div className="row spread">
        <label htmlFor={id}>{label}</label>
        {tools}
      </div>
      {children({ id, 'aria-describedby': remark && `${id}-remark`, 'aria-invalid': problem ? true : undefined })}
      {remark && (
        <p id={`${id}-remark`} className={`small whole ${problem ? 'bad' : 'muted'}`} aria-live="polite">
          {keepWhole(remark)}
        </p>
      )}
    </div>
  );
}

type InputAttributes = Pick<
  InputHTMLAttributes<HTMLInputElement | HTMLTextAreaElement>,
  'type' | 'autoFocus' | 'placeholder' | 'inputMode' | 'className' | 'maxLength' | 'disabled' | 'onBlur' | 'onPaste'
>;

type FieldProps = Labelled<string> & Remarks & InputAttributes & { rows?: number };

export function Field({ label, hint, problem, tools, onChange, ...rest }: FieldProps): ReactNode {
  const Control = rest.rows ? 'textarea' : 'input';
  return (
    <Frame label={label} hint={hint} problem={problem} tools={tools}>
      {attributes => (
        // Chrome writes autocompleted fields to disk, and may send spell-checked ones to a server.
        <Control
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
          onChange={event => onChange(event.target.value)}
          {...attributes}
          {...rest}
        />
      )}
    </Frame>
  );
}

type OneOf<Value> = Labelled<Value> & { options: readonly { value: Value; label: string }[] };

export const Select = <Value extends string>({
  value,
  onChange,
  options,
  ...frame
}: OneOf<Value> & Remarks): ReactNode => (
  <Frame {...frame}>
    {attributes => (
      <select
        autoComplete="off"
        value={value}
        onChange={event => onChange(event.target.value as Value)}
        {...attributes}
      >
        {options.map(option => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    )}
  </Frame>
);

/** One of a few short options, all in view. */
export function Choice<Value extends string | number>({ label, value, onChange, options }: OneOf<Value>): ReactNode {
  const id = useId();
  return (
    <div className="stack tight" role="radiogroup" aria-labelledby={id}>
      <span id={id} className="field-label">
        {label}
      </span>
      <div className="choice">
        {options.map(option => (
          <label key={option.value}>
            <input type="radio" name={id} checked={option.value === value} onChange={() => onChange(option.value)} />
            {option.label}
          </label>
        ))}
      </div>
    </div>
  );
}

type CheckboxProps = Omit<Labelled<boolean>, 'value'> & { checked: boolean };

export const Checkbox = ({ label, checked, onChange }: CheckboxProps): ReactNode => (
  <label className="row checkbox whole">
    <input type="checkbox" checked={checked} onChange={event => onChange(event.target.checked)} />
    {label}
  </label>
);
