import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { keyOf } from './assets.ts';
import { useFollowPayments } from './payments.ts';
import { useRead } from './read.ts';

/** What an account can do with its balance of one asset. */
export interface Funds {
  available: bigint;
  /** The rest of the balance, which a waiting payment holds or pays. */
  held: bigint;
  /** What to keep for later fees. */
  reserve: bigint;
  /** What is available, less that reserve. */
  most: bigint;
}

export type FundsLookup = (account: number, asset: Metadata) => Funds;

const NONE: Funds = { available: 0n, held: 0n, reserve: 0n, most: 0n };

async function readFunds(): Promise<FundsLookup> {
  const all = await command('funds', {});
  return (account, asset) => {
    const key = keyOf(asset);
    const found = all.find(each => each.account === account && each.asset === key);
    if (!found) return NONE;
    return {
      available: BigInt(found.available),
      held: BigInt(found.held),
      reserve: BigInt(found.reserve),
      most: BigInt(found.most),
    };
  };
}

/** A form is shown once this has data, so that it never starts from an untrue zero. */
export function useFundsQuery(): UseQueryResult<FundsLookup> {
  const query = useRead(['funds'], readFunds, { live: true });
  useFollowPayments(query);
  return query;
}

export const useFunds = (): FundsLookup => useFundsQuery().data ?? (() => NONE);
