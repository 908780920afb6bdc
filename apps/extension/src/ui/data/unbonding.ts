import { getValidatorInfo } from '@gloam/client/getters';
import { tokenOf, unbondingHeight } from '@gloam/protocol/portfolio';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { view } from '../services.ts';
import type { Holding } from './holdings.ts';
import { useRead } from './read.ts';
import { useUnlocked } from '../wallet-state.ts';

export interface Unbonding extends Holding {
  validator: IdentityKey;
  startHeight: bigint;
  /** The block from which it can be claimed. */
  freeAt: bigint;
  isFree: boolean;
}

const readDelay = async (signal: AbortSignal): Promise<bigint> =>
  (await view.appParameters({}, { signal })).parameters?.stakeParams?.unbondingDelay ?? 0n;

export const useUnbondingDelay = (): bigint | undefined => useRead(['unbonding delay'], readDelay).data;

/** The unbonding stake among `holdings`, soonest first. */
export function useUnbonding(holdings: Holding[]): Unbonding[] {
  const delay = useUnbondingDelay();
  const height = useUnlocked().sync?.height ?? 0;
  return holdings
    .flatMap(holding => {
      const token = tokenOf(holding.asset.base);
      if (token?.kind !== 'unbonding' || delay === undefined) return [];
      const { validator, startHeight } = token;
      const pool = getValidatorInfo.optional()(holding.view)?.status?.bondingState;
      const freeAt = unbondingHeight(pool, startHeight, delay) ?? startHeight;
      return { ...holding, validator, startHeight, freeAt, isFree: height >= freeAt };
    })
    .sort((a, b) => Number(a.freeAt - b.freeAt));
}
