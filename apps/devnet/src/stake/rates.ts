// Computes the next epoch's rates (penumbra-sdk-stake, rate.rs and funding_stream.rs). Every step rounds down, so the
// order of operations decides the last digit.
import {
  add,
  applyToAmount,
  type Fixed,
  fromAmount,
  multiply,
  ONE,
  RATE_SCALE,
  ratio,
  roundDown,
  subtract,
  toAmount,
  toFixed,
  ZERO,
} from '@gloam/protocol';
import {
  BaseRateData,
  RateData,
  type Validator,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';

export const MAX_BPS = 10_000;

const fromRate = (rate: Amount | undefined): Fixed => ratio(fromAmount(rate), RATE_SCALE);
const toRate = (fixed: Fixed): Amount => toAmount(applyToAmount(fixed, RATE_SCALE));
const fromBps = (bps: number): Fixed => ratio(BigInt(bps), BigInt(MAX_BPS));
const compound = (rate: Amount | undefined, reward: Fixed): Amount =>
  toRate(multiply(fromRate(rate), add(ONE, reward)));

export const commissionBps = ({ fundingStreams }: Validator): number =>
  fundingStreams.reduce((sum, { recipient }) => sum + (recipient.value?.rateBps ?? 0), 0);

export function nextBaseRate(previous: BaseRateData, issuance: bigint, activeStake: bigint): BaseRateData {
  // The real chain halts without active stake. The devnet continues, and pays no rewards.
  const baseRewardRate = toRate(activeStake > 0n ? ratio(issuance, activeStake) : ZERO);
  return new BaseRateData({
    epochIndex: previous.epochIndex + 1n,
    baseRewardRate,
    baseExchangeRate: compound(previous.baseExchangeRate, fromRate(baseRewardRate)),
  });
}

/** An active validator's delegators get the base rate, less the commission. */
export function nextRate(previous: RateData, base: BaseRateData, validator: Validator): RateData {
  const reward = multiply(fromRate(base.baseRewardRate), subtract(ONE, fromBps(commissionBps(validator))));
  return new RateData({
    identityKey: previous.identityKey,
    validatorRewardRate: toRate(reward),
    validatorExchangeRate: compound(previous.validatorExchangeRate, reward),
  });
}

export const streamReward = (pool: bigint, rate: RateData, base: BaseRateData, bps: number): bigint =>
  roundDown(
    [fromRate(rate.validatorExchangeRate), fromRate(base.baseRewardRate), fromBps(bps)].reduce(multiply, toFixed(pool)),
  );
