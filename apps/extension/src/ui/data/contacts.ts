import { displayName } from '@gloam/protocol';
import { useMemo } from 'react';
import { useUnlocked } from '../wallet-state.ts';

/** Contacts' names, by address. It is the same map for as long as they do not change. */
export function useContactNames(): ReadonlyMap<string, string> {
  const json = JSON.stringify(useUnlocked().contacts.map(({ address, name }) => [address, displayName(name)]));
  return useMemo(() => new Map(JSON.parse(json) as [string, string][]), [json]);
}

/** Only for lists. Before paying an address, the user is shown all of it. */
export const shortAddress = (address: string): string => `${address.slice(0, 21)}…${address.slice(-6)}`;
