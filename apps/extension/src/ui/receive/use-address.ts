import { formatAddress } from '@gloam/protocol';
import type { UseQueryResult } from '@tanstack/react-query';
import { useId } from 'react';
import { useRead } from '../data/read.ts';
import { view } from '../services.ts';

/**
 * An account's main address if `fresh` is 0. Each other value gets a new one-time address, which no later visit shows
 * again.
 */
export const useAddress = (account: number, fresh = 0): UseQueryResult<string> =>
  useRead(['address', useId(), account, fresh], async signal => {
    const request = { addressIndex: { account } };
    const { address } = fresh
      ? await view.ephemeralAddress(request, { signal })
      : await view.addressByIndex(request, { signal });
    return formatAddress(address!);
  });
