import { wholeNumberIn } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router-dom';
import { Select } from '../components/form.tsx';
import { useAccountName, useAccounts } from '../data/accounts.ts';

interface AccountFieldProps {
  label?: string;
  value: number;
  onChange: (account: number) => void;
}

/** The account that a screen is on. It is in the screen's URL, so that a link can name it. */
export function useLinkedAccount(): [number, (account: number) => void] {
  const [search, setSearch] = useSearchParams();
  return [
    wholeNumberIn(search.get('account') ?? '') ?? 0,
    account => setSearch({ account: String(account) }, { replace: true }),
  ];
}

/** Shown only when there is more than one account to choose from. */
export function AccountField({ label = 'Account', value, onChange }: AccountFieldProps): ReactNode {
  const accounts = useAccounts();
  const nameOf = useAccountName();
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
