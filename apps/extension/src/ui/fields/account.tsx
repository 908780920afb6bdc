import type { ReactNode } from 'react';
import { Select } from '../components/form.tsx';
import { useAccountName, useAccounts } from '../data/accounts.ts';

interface AccountFieldProps {
  label?: string;
  value: number;
  onChange: (account: number) => void;
}

/** Shown only when there is more than one account to choose from. */
export function AccountField({ label = 'Account', value, onChange }: AccountFieldProps): ReactNode {
  const [accounts, nameOf] = [useAccounts(), useAccountName()];
  const options = [...new Set([...accounts, value])].map(account => ({
    value: String(account),
    label: nameOf(account),
  }));
  return (
    options.length > 1 && (
      <Select label={label} value={String(value)} options={options} onChange={text => onChange(Number(text))} />
    )
  );
}
