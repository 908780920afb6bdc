import type { Funds as AccountFunds } from '@gloam/services';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { keyOf } from './assets.ts';
import { useFollowPayments } from './payments.ts';
import { useRead } from './read.ts';

/** What an account can do with its balance of one asset. */
export type Funds = Omit<AccountFunds, 'account' | 'asset'>;

export type FundsLookup = (account: number, asset: Metadata) => Funds;

const NONE: Funds = { available: 0n, held: 0n, reserve: 0n, most: 0n };

async function readFunds(): Promise<FundsLookup> {
  const all = await command('funds', {});
  return (account, asset) => {
    const key = keyOf(asset);
    return all.find(each => each.account === account && each.asset === key) ?? NONE;
  };
}

/** A form is shown only once this has data, so that it never starts with a false balance of zero. */
export function useFundsQuery(): UseQueryResult<FundsLookup> {
  const query = useRead(['funds'], readFunds, { live: true });
  useFollowPayments(query);
  return query;
}

export const useFunds = (): FundsLookup => useFundsQuery().data ?? (() => NONE);
