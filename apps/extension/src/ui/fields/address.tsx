import { formatAddress, parseAddress } from '@gloam/protocol/address';
import type { ReactNode } from 'react';
import { Field } from '../components/form.tsx';
import { useCheck } from './use-check.ts';

/** The usual form of a typed address, or undefined if it is not one. */
export function tidyAddress(typed: string): string | undefined {
  try {
    return formatAddress(parseAddress(typed));
  } catch {
    return undefined;
  }
}

interface AddressFieldProps {
  label: string;
  value: string;
  onChange: (typed: string) => void;
  hint?: string;
  tools?: ReactNode;
}

export const AddressField = (field: AddressFieldProps): ReactNode => (
  <Field
    rows={4}
    className="address"
    placeholder="penumbra1…"
    problem={useCheck(field.value, parseAddress)}
    {...field}
  />
);
