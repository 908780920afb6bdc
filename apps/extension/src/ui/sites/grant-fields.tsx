import type { Grant } from '@gloam/services';
import type { ReactNode } from 'react';
import type { AccountOption } from '@gloam/wallet';
import { Checkbox, Choice } from '../components/form.tsx';

interface GrantFieldsProps {
  grant: Grant;
  onChange: (grant: Grant) => void;
  accounts: AccountOption[];
  /** A view-only wallet signs for nobody, so there is nothing to choose. */
  viewOnly: boolean;
}

const POWERS = [
  { value: 'sign', label: 'View and ask to sign' },
  { value: 'view', label: 'Only view' },
];
const EXTENTS = [
  { value: 'all', label: 'All accounts' },
  { value: 'some', label: 'Chosen accounts' },
];

export function GrantFields({ grant, onChange, accounts, viewOnly }: GrantFieldsProps): ReactNode {
  const chosen = grant.accounts;
  // A granted account may have lost its name since, and must stay listed so that the user can revoke it.
  const unlisted = chosen === 'all' ? [] : chosen.filter(index => !accounts.some(each => each.index === index));
  return (
    <>
      {!viewOnly && (
        <Choice
          label="It may"
          options={POWERS}
          value={grant.canSign ? 'sign' : 'view'}
          onChange={power => onChange({ ...grant, canSign: power === 'sign' })}
        />
      )}
      <Choice
        label="With"
        options={EXTENTS}
        value={chosen === 'all' ? 'all' : 'some'}
        onChange={extent => onChange({ ...grant, accounts: extent === 'all' ? 'all' : [0] })}
      />
      {chosen !== 'all' && (
        <fieldset className="stack tight">
          <legend className="visually-hidden">Chosen accounts</legend>
          {[...accounts, ...unlisted.map(index => ({ index, label: `Account ${index}` }))].map(({ index, label }) => (
            <Checkbox
              key={index}
              label={label}
              checked={chosen.includes(index)}
              onChange={on =>
                onChange({ ...grant, accounts: on ? [...chosen, index] : chosen.filter(i => i !== index) })
              }
            />
          ))}
          {!chosen.includes(0) && (
            <p className={`small ${chosen.length === 0 ? 'bad' : 'muted'}`} aria-live="polite">
              {chosen.length === 0 ? 'Choose at least one account.' : 'Some sites work only if they have account 0.'}
            </p>
          )}
        </fieldset>
      )}
    </>
  );
}
