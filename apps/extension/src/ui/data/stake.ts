import { getBaseUnits, getEquivalentValues, getValidator, getValidatorInfo } from '@gloam/client/getters';
import { displayName, formatValue, type Quantity, STAKING_TOKEN } from '@gloam/protocol';
import { quantity } from './assets.ts';
import type { Holding } from './holdings.ts';

export const validatorNameOf = ({ view }: Holding): string =>
  displayName(getValidatorInfo.pipe(getValidator).optional()(view)?.name ?? '') || 'an unnamed validator';

/** What a delegation or unbonding token comes to in UM, if the validator's rate is known. */
const stakeOf = ({ view }: Holding): bigint | undefined =>
  getBaseUnits.optional()(
    getEquivalentValues
      .optional()(view)
      ?.find(({ numeraire }) => numeraire?.base === STAKING_TOKEN.base)?.equivalentAmount,
  );

/** The stake's value in UM, or in the token itself if the rate is not known. */
export function stakeValueOf(holding: Holding): Quantity {
  const stake = stakeOf(holding);
  return stake === undefined ? quantity(holding.amount, holding.asset) : quantity(stake, STAKING_TOKEN);
}

export const showStake = (holding: Holding): string => formatValue(stakeValueOf(holding));
