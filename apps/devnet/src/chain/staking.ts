// Validators and their rewards. Nothing can be delegated here, so each keeps the pool that the genesis gave it.
import { addressBytes } from '@gloam/crypto-wasm/address';
import { fromAmount, toAmount } from '@gloam/protocol/amount';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  BondingState_BondingStateEnum,
  type Validator,
  ValidatorInfo,
  ValidatorState_ValidatorStateEnum,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { StateDelta } from '../state/delta.ts';
import { BASE_RATE, HEIGHT, PARAMETERS, VALIDATORS, validatorSlots } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { STAKING_ASSET_ID } from './denoms.ts';
import { mintNote } from './notes.ts';

// The chain works in fixed point with 128 fractional bits, and every step rounds down. The order of the steps decides
// the last digit, so it is the real application's (`penumbra-sdk-stake`, rate.rs and funding_stream.rs).
const ONE = 1n << 128n;
const ratio = (numerator: bigint, denominator: bigint): bigint => (numerator * ONE) / denominator;
const times = (a: bigint, b: bigint): bigint => (a * b) / ONE;

/** Rates are stored as whole multiples of 10⁻⁸. */
const RATE_SCALE = 10n ** 8n;
const fromRate = (rate: bigint): bigint => ratio(rate, RATE_SCALE);
const toRate = (fixed: bigint): bigint => times(fixed, RATE_SCALE);
const fromBps = (bps: number): bigint => ratio(BigInt(bps), 10_000n);

export const identityOf = ({ identityKey }: Validator): string =>
  bech32mIdentityKey({ ik: identityKey?.ik ?? new Uint8Array() });

export const commissionBps = ({ fundingStreams }: Validator): number =>
  fundingStreams.reduce((sum, { recipient }) => sum + (recipient.value?.rateBps ?? 0), 0);

export const validatorIdentities = (state: StateRead): string[] =>
  state.keys(VALIDATORS).map(key => key.slice(VALIDATORS.length));

export function validatorInfo(state: StateRead, identity: string): ValidatorInfo | undefined {
  const slots = validatorSlots(identity);
  const validator = slots.definition.find(state);
  if (!validator) return undefined;
  const status = {
    identityKey: validator.identityKey,
    state: slots.state.read(state),
    bondingState: slots.bonding.read(state),
    votingPower: slots.power.read(state),
  };
  return new ValidatorInfo({ validator, status, rateData: slots.rate.read(state) });
}

function setRates(state: StateDelta, validator: Validator, rewardRate: bigint, exchangeRate: bigint): void {
  const slots = validatorSlots(identityOf(validator));
  slots.rate.write(state, {
    identityKey: validator.identityKey,
    validatorRewardRate: toAmount(rewardRate),
    validatorExchangeRate: toAmount(exchangeRate),
  });
  slots.power.write(state, toAmount(times(fromAmount(slots.pool.read(state)), fromRate(exchangeRate))));
}

/** `poolOf` gives the amount of a denomination that the genesis allocates. */
export function initStaking(state: StateDelta, validators: Validator[], poolOf: (denom: string) => bigint): void {
  BASE_RATE.write(state, { baseRewardRate: toAmount(0n), baseExchangeRate: toAmount(RATE_SCALE) });
  for (const validator of validators) {
    const identity = identityOf(validator);
    const slots = validatorSlots(identity);
    slots.definition.write(state, validator);
    slots.state.write(state, { state: ValidatorState_ValidatorStateEnum.ACTIVE });
    slots.bonding.write(state, { state: BondingState_BondingStateEnum.BONDED });
    slots.pool.write(state, toAmount(poolOf(`udelegation_${identity}`)));
    setRates(state, validator, 0n, RATE_SCALE);
  }
}

/** Shares the epoch's issuance out: to delegators as a higher exchange rate, and to funding streams as notes. */
export function payStakingRewards(state: StateDelta, epoch: Epoch): void {
  const validators = validatorIdentities(state)
    .map(validatorSlots)
    .map(slots => ({
      validator: slots.definition.read(state),
      pool: fromAmount(slots.pool.read(state)),
      power: fromAmount(slots.power.read(state)),
      exchangeRate: fromRate(fromAmount(slots.rate.read(state).validatorExchangeRate)),
    }))
    .sort((a, b) => Buffer.compare(a.validator.identityKey!.ik, b.validator.identityKey!.ik));
  const issuance =
    PARAMETERS.distributionsParams.read(state).stakingIssuancePerBlock * (HEIGHT.read(state) - epoch.startHeight);
  const totalStake = validators.reduce((sum, { power }) => sum + power, 0n);
  const storedBaseRate = toRate(ratio(issuance, totalStake));
  const baseRate = fromRate(storedBaseRate);
  // Funding streams are paid at the base rate of the epoch before.
  const previous = BASE_RATE.read(state);
  const paidRate = fromRate(fromAmount(previous.baseRewardRate));
  BASE_RATE.write(state, {
    epochIndex: previous.epochIndex + 1n,
    baseRewardRate: toAmount(storedBaseRate),
    baseExchangeRate: toAmount(toRate(times(fromRate(fromAmount(previous.baseExchangeRate)), ONE + baseRate))),
  });

  for (const { validator, pool, exchangeRate } of validators) {
    const rewardRate = times(baseRate, ONE - fromBps(commissionBps(validator)));
    setRates(state, validator, toRate(rewardRate), toRate(times(exchangeRate, ONE + rewardRate)));
    for (const { recipient } of validator.fundingStreams) {
      if (recipient.case !== 'toAddress') continue;
      const amount = times(times(pool * exchangeRate, paidRate), fromBps(recipient.value.rateBps)) / ONE;
      mintNote(
        state,
        {
          address: addressBytes(new Address({ altBech32m: recipient.value.address })),
          assetId: STAKING_ASSET_ID,
          amount,
        },
        { case: 'fundingStreamReward', value: { epochIndex: previous.epochIndex } },
      );
    }
  }
}
