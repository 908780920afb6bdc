// Queries for the state of validators.
import { compoundPenalties, fromAmount, unbondedAmount } from '@gloam/protocol';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import {
  BondingState_BondingStateEnum as Bonding,
  type Penalty,
  ValidatorInfo,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { PARAMETERS } from '../state/slots.ts';
import { namesUnder, type StateRead } from '../state/store.ts';
import { present, sized } from '../core/fields.ts';
import { CONSENSUS_SET, penaltiesOf, penaltyIn, validatorSlots } from './slots.ts';

/** The `penumbravalid1…` form. Throws a `Rejection` for a key that is `missing` or malformed. */
export const identityOf = (key: IdentityKey | undefined, missing = 'missing identity key'): string =>
  bech32mIdentityKey({ ik: sized(present(key, missing).ik, 32, 'could not convert slice to array') });

export const delegationDenom = (identity: string): string => `udelegation_${identity}`;

export const stateOf = (state: StateRead, identity: string): State => validatorSlots(identity).state.read(state).state;

/** The active and inactive validators. One that moves to another state stays in this set until the epoch ends. */
export const consensusSet = (state: StateRead): string[] => namesUnder(state, CONSENSUS_SET);

export const activeValidators = (state: StateRead): string[] =>
  consensusSet(state).filter(identity => stateOf(state, identity) === State.ACTIVE);

/** The value of the validator's delegation pool, in staking tokens. */
export function stakeOf(state: StateRead, identity: string): bigint {
  const { rate, pool } = validatorSlots(identity);
  return unbondedAmount(rate.read(state), fromAmount(pool.read(state)));
}

export const minimumStake = (state: StateRead): bigint =>
  fromAmount(PARAMETERS.stakeParams.read(state).minValidatorStake);

/**
 * The height at which stake that began unbonding at `start` can be claimed, or undefined if the whole pool had already
 * unbonded.
 */
export function unbondingHeight(state: StateRead, identity: string, start: bigint): bigint | undefined {
  const { state: bonding, unbondsAtHeight } = validatorSlots(identity).bonding.read(state);
  const latest = start + PARAMETERS.stakeParams.read(state).unbondingDelay;
  if (bonding === Bonding.BONDED) return latest;
  if (bonding === Bonding.UNBONDED || unbondsAtHeight <= start) return undefined;
  return unbondsAtHeight < latest ? unbondsAtHeight : latest;
}

/** The penalties of the epochs from `first` up to, but not including, `end`. */
export const penaltyOver = (state: StateRead, identity: string, first: bigint, end: bigint): Penalty =>
  compoundPenalties(
    namesUnder(state, penaltiesOf(identity))
      .map(BigInt)
      .filter(index => first <= index && index < end)
      .map(index => penaltyIn(identity, index).read(state)),
  );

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
