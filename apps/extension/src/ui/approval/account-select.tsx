import type { ReactNode } from 'react';
import type { AccountOption } from '@gloam/wallet';
import { Select } from '../components/form.tsx';

interface AccountSelectProps {
  label: string;
  accounts: AccountOption[];
  value: number;
  onChange: (account: number) => void;
}

export const AccountSelect = ({ label, accounts, value, onChange }: AccountSelectProps): ReactNode => (
  <Select
    label={label}
    value={String(value)}
    options={accounts.map(({ index, label }) => ({ value: String(index), label }))}
    onChange={index => onChange(Number(index))}
  />
);
