import { useState, type ReactNode } from 'react';
import type { Asset } from './values.ts';

interface FieldProps {
  id: string;
  value: string;
  onChange: (event: { target: { value: string } }) => void;
}

/** Returns a form's values, a function that gives the props binding a control to one field, and a reset function. */
export function useFields<Name extends string>(
  blank: Record<Name, string>,
): [Record<Name, string>, (name: Name) => FieldProps, () => void] {
  const [fields, setFields] = useState(blank);
  const bind = (name: Name): FieldProps => ({
    id: name,
    value: fields[name],
    onChange: ({ target }) => setFields(before => ({ ...before, [name]: target.value })),
  });
  return [fields, bind, () => setFields(blank)];
}

export const Form = (props: { busy?: boolean; onSubmit: () => void; children: ReactNode }): ReactNode => (
  <form
    onSubmit={event => {
      event.preventDefault();
      props.onSubmit();
    }}
  >
    <fieldset disabled={props.busy}>{props.children}</fieldset>
  </form>
);

export const AmountField = ({ label, ...field }: { label: string } & FieldProps): ReactNode => (
  <div>
    <label htmlFor={field.id}>{label}</label>
    <input {...field} inputMode="decimal" placeholder="0.00" autoComplete="off" required />
  </div>
);

export const AssetField = ({ label, assets, ...field }: { label: string; assets: Asset[] } & FieldProps): ReactNode => (
  <div>
    <label htmlFor={field.id}>{label}</label>
    <select {...field}>
      {assets.map(({ key, symbol }) => (
        <option key={key} value={key}>
          {symbol}
        </option>
      ))}
    </select>
  </div>
);

/** The chosen asset, or the first while none is chosen. */
export const chosen = <T extends Asset>(assets: T[], key: string): T | undefined =>
  assets.find(asset => asset.key === key) ?? assets[0];
