import { assetKey, unitOf } from '@gloam/protocol';
import type { Entry, EntryKind, Filter } from '@gloam/protocol/history';
import { type ReactNode, useMemo } from 'react';
import { Field, Select } from '../components/form.tsx';
import { useAccountName } from '../data/accounts.ts';
import { startOf } from './when.ts';

export const NO_FILTER = { from: '', to: '', account: '', asset: '', kind: '' };
export type TypedFilter = typeof NO_FILTER;

const KINDS: Record<EntryKind, string> = {
  sent: 'Sent',
  received: 'Received',
  moved: 'Moved',
  swap: 'Swaps',
  market: 'Orders and auctions',
  stake: 'Staking',
  reward: 'Rewards',
  governance: 'Governance',
  ibc: 'Other chains',
};

export const filterOf = ({ from, to, account, asset, kind }: TypedFilter): Filter => ({
  from: startOf(from),
  until: startOf(to, 1),
  account: account ? Number(account) : undefined,
  asset: asset || undefined,
  kind: (kind || undefined) as EntryKind | undefined,
});

interface FiltersProps {
  entries: Entry[];
  value: TypedFilter;
  onChange: (value: TypedFilter) => void;
}

export const DateFields = ({ value, onChange }: Omit<FiltersProps, 'entries'>): ReactNode => (
  <>
    <Field label="From" type="date" value={value.from} onChange={from => onChange({ ...value, from })} />
    <Field
      label="To"
      type="date"
      problem={value.to && value.to < value.from ? 'This is before the first day.' : undefined}
      value={value.to}
      onChange={to => onChange({ ...value, to })}
    />
  </>
);

export function Filters({ entries, value, onChange }: FiltersProps): ReactNode {
  const nameOf = useAccountName();
  const { accounts, assets } = useMemo(() => {
    const changes = entries.flatMap(entry => entry.changes);
    return {
      accounts: [...new Set(changes.map(({ account }) => account))].sort((a, b) => a - b),
      assets: [...new Map(changes.map(change => [assetKey(change.assetId), change]))],
    };
  }, [entries]);
  const select = (name: keyof TypedFilter, label: string, options: [string, string][]) => (
    <Select
      label={label}
      value={value[name]}
      options={[{ value: '', label: 'Any' }, ...options.map(([key, text]) => ({ value: key, label: text }))]}
      onChange={chosen => onChange({ ...value, [name]: chosen })}
    />
  );
  return (
    <div className="filters small">
      <DateFields value={value} onChange={onChange} />
      {accounts.length > 1 &&
        select(
          'account',
          'Account',
          accounts.map(account => [String(account), nameOf(account)]),
        )}
      {select(
        'asset',
        'Asset',
        assets.map(([key, change]) => [key, unitOf(change).name]),
      )}
      {select('kind', 'Kind', Object.entries(KINDS))}
    </div>
  );
}
