import { Penalty, type RateData } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { fromAmount } from '../amount.ts';
import {
  applyToAmount,
  divide,
  type Fixed,
  fixedFromBytes,
  fixedToBytes,
  multiply,
  ONE,
  ratio,
  roundDown,
  subtract,
  toFixed,
  ZERO,
} from './fixed-point.ts';

/** Rates and penalties are stated in basis points of basis points. */
export const RATE_SCALE = 100_000_000n;

/**
 * The staking tokens that one delegation token is worth. The chain truncates this quotient before using it, and rejects
 * an action whose amounts differ from its own by even one unit, so `amount * rate / 10^8` is not precise enough
 * (penumbra-sdk-stake, rate.rs).
 */
const exchangeRate = (rate: RateData): Fixed => ratio(fromAmount(rate.validatorExchangeRate), RATE_SCALE);

/** The delegation tokens that a delegation of `unbonded` staking tokens yields. */
export function delegationAmount(rate: RateData, unbonded: bigint): bigint {
  const price = exchangeRate(rate);
  return price === ZERO ? 0n : roundDown(divide(toFixed(unbonded), price));
}

/** The unbonding tokens that an undelegation of `delegation` tokens yields. Like delegation, it rounds down. */
export const unbondedAmount = (rate: RateData, delegation: bigint): bigint =>
  applyToAmount(exchangeRate(rate), delegation);

/** Delegation tokens vote with the stake that they are worth. */
export const votingPower = (rate: RateData, delegation: bigint): bigint => unbondedAmount(rate, delegation);

/** A `Penalty` holds the share that is kept, not the share that is taken. */
const keptShare = (penalty: Penalty): Fixed => fixedFromBytes(penalty.inner);

const penaltyKeeping = (share: Fixed): Penalty => new Penalty({ inner: fixedToBytes(share) });

/** The penalty that takes `bpsSquared` parts in 10^8. */
export const penaltyOf = (bpsSquared: bigint): Penalty => penaltyKeeping(subtract(ONE, ratio(bpsSquared, RATE_SCALE)));

/** Compounds penalties in epoch order, truncating at each step as the chain does. An empty list gives no penalty. */
export const compoundPenalties = (penalties: readonly Penalty[]): Penalty =>
  penaltyKeeping(penalties.map(keptShare).reduce(multiply, ONE));

/** Applies a penalty to an amount: unbonding tokens when they are claimed, or an exchange rate when it is slashed. */
export const applyPenalty = (penalty: Penalty, amount: bigint): bigint => applyToAmount(keptShare(penalty), amount);
