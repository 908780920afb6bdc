import { formatAddress, ifValid, parseAddress } from '@gloam/protocol';
import type { ComponentProps, ReactNode } from 'react';
import { Field } from '../components/form.tsx';
import { useCheck } from './use-check.ts';

/** The usual form of a typed address, or undefined if it is not one. */
export const tidyAddress = (typed: string): string | undefined => ifValid(() => formatAddress(parseAddress(typed)));

interface AddressFieldProps {
  label: string;
  value: string;
  onChange: (typed: string) => void;
  hint?: string;
  tools?: ReactNode;
  /** Shown instead of the address's own validation error. */
  problem?: string;
  onPaste?: ComponentProps<typeof Field>['onPaste'];
}

export function AddressField({ problem, ...field }: AddressFieldProps): ReactNode {
  const found = useCheck(field.value, parseAddress);
  return <Field rows={4} className="address" placeholder="penumbra1…" problem={problem ?? found} {...field} />;
}
