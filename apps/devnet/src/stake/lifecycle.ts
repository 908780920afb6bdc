// Adding validators, and their state transitions (penumbra-sdk-stake, validator_manager.rs).
import { compoundPenalties, penaltyOf, RATE_SCALE, toAmount } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import {
  BondingState_BondingStateEnum as Bonding,
  EventRateDataChange,
  EventValidatorBondingStateChange,
  EventValidatorDefinitionUpload,
  EventValidatorStateChange,
  EventValidatorVotingPowerChange,
  ValidatorState_ValidatorStateEnum as State,
  type Validator,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { registerDenom } from '../core/denoms.ts';
import type { StateDelta } from '../state/delta.ts';
import { currentEpoch, HEIGHT, PARAMETERS } from '../state/slots.ts';
import { BASE_RATE, EARLY_END, ownerOfConsensusKey, penaltyIn, SIGNING_KEY, validatorSlots } from './slots.ts';
import {
  activeValidators,
  delegationDenom,
  identityOf,
  minimumStake,
  penaltyOver,
  stakeOf,
  stateOf,
  unbondingHeight,
} from './validators.ts';

export function setBonding(state: StateDelta, identity: string, bonding: Bonding, unbondsAtHeight = 0n): void {
  const bondingState = { state: bonding, unbondsAtHeight };
  validatorSlots(identity).bonding.write(state, bondingState);
  const identityKey = identityKeyFromBech32m(identity);
  state.pending.events.push(new EventValidatorBondingStateChange({ identityKey, bondingState }));
}

function writeState(state: StateDelta, identity: string, next: State): void {
  validatorSlots(identity).state.write(state, { state: next });
  const identityKey = identityKeyFromBech32m(identity);
  state.pending.events.push(new EventValidatorStateChange({ identityKey, state: { state: next } }));
}

/** Starts a new uptime window, with every block marked as signed. */
function startUptime(state: StateDelta, identity: string): void {
  const windowLen = Number(PARAMETERS.stakeParams.read(state).signedBlocksWindowLen);
  const bitvec = new Uint8Array(Math.ceil(windowLen / 8)).fill(0xff);
  validatorSlots(identity).uptime.write(state, { asOfBlockHeight: HEIGHT.read(state), windowLen, bitvec });
}

function leaveActiveSet(state: StateDelta, identity: string, next: State): void {
  const { index, startHeight } = currentEpoch(state);
  if (next !== State.INACTIVE) EARLY_END.write(state, HEIGHT.read(state));
  if (next === State.JAILED) {
    const penalty = penaltyOf(PARAMETERS.stakeParams.read(state).slashingPenaltyDowntime);
    const earlier = penaltyOver(state, identity, index, index + 1n);
    penaltyIn(identity, index).write(state, compoundPenalties([earlier, penalty]));
  }
  setBonding(state, identity, Bonding.UNBONDING, unbondingHeight(state, identity, startHeight));
}

export function setValidatorState(state: StateDelta, identity: string, next: State): void {
  const slots = validatorSlots(identity);
  const wasActive = stateOf(state, identity) === State.ACTIVE;
  if (wasActive && next !== State.ACTIVE) leaveActiveSet(state, identity, next);
  if (!wasActive && next === State.ACTIVE) {
    setBonding(state, identity, Bonding.BONDED);
    startUptime(state, identity);
  }
  if (next === State.INACTIVE) slots.inConsensusSet.write(state, {});
  if (next === State.DISABLED) slots.lastDisabled.write(state, HEIGHT.read(state));
  writeState(state, identity, next);
}

/**
 * The state of an enabled validator outside the active set: `INACTIVE`, and so a candidate for that set, if it has the
 * minimum stake.
 */
export const inactiveOrDefined = (state: StateDelta, identity: string): State =>
  stakeOf(state, identity) >= minimumStake(state) ? State.INACTIVE : State.DEFINED;

export function writeDefinition(state: StateDelta, validator: Validator): void {
  validatorSlots(identityOf(validator.identityKey)).definition.write(state, validator);
  // Entries for earlier consensus keys are not deleted, so those keys stay reserved for this validator.
  ownerOfConsensusKey(validator.consensusKey).write(state, { ...validator.identityKey });
  state.pending.events.push(new EventValidatorDefinitionUpload({ validator }));
}

/** Only genesis validators are given a `pool`. They start in the active set. */
export function addValidator(state: StateDelta, validator: Validator, pool?: bigint): void {
  const { identityKey } = validator;
  const identity = identityOf(identityKey);
  const slots = validatorSlots(identity);
  const rateData = { identityKey, validatorRewardRate: {}, validatorExchangeRate: toAmount(RATE_SCALE) };
  const votingPower = toAmount(pool ?? 0n);
  registerDenom(state, delegationDenom(identity));
  slots.rate.write(state, rateData);
  state.pending.events.push(new EventRateDataChange({ identityKey, rateData }));
  writeDefinition(state, validator);
  writeState(state, identity, pool === undefined ? State.DEFINED : State.ACTIVE);
  slots.power.write(state, votingPower);
  state.pending.events.push(new EventValidatorVotingPowerChange({ identityKey, votingPower }));
  setBonding(state, identity, pool === undefined ? Bonding.UNBONDED : Bonding.BONDED);
  slots.pool.write(state, votingPower);
}

/** The first validator signs every block and no other ever does, as under a single CometBFT process. */
export function initStaking(
  state: StateDelta,
  validators: readonly Validator[],
  supplyOf: (denom: string) => bigint,
): void {
  BASE_RATE.write(state, { baseRewardRate: {}, baseExchangeRate: toAmount(RATE_SCALE) });
  SIGNING_KEY.write(state, { value: validators[0]?.consensusKey });
  for (const validator of validators) {
    const identity = identityOf(validator.identityKey);
    addValidator(state, validator, supplyOf(delegationDenom(identity)));
    validatorSlots(identity).inConsensusSet.write(state, {});
    startUptime(state, identity);
  }
}

/** Returns a copy, since `bits` may be a view of the stored state. */
function withBit(bits: Uint8Array, index: number, isSet: boolean): Uint8Array {
  const copy = Uint8Array.from(bits);
  const byteIndex = Math.floor(index / 8);
  const mask = 1 << (index % 8);
  if (isSet) copy[byteIndex]! |= mask;
  else copy[byteIndex]! &= ~mask;
  return copy;
}

function countZeroBits(bits: Uint8Array): number {
  let count = 0;
  for (const byte of bits) {
    for (let bit = 0; bit < 8; bit++) {
      if ((byte & (1 << bit)) === 0) count++;
    }
  }
  return count;
}

/** Marks the block as signed or missed for each active validator, and jails those that missed too many. */
export function trackUptime(state: StateDelta): void {
  const height = HEIGHT.read(state);
  for (const identity of activeValidators(state)) {
    const slots = validatorSlots(identity);
    const { windowLen, bitvec: stored } = slots.uptime.read(state);
    // Block 1 follows no commit, so nobody can have missed it.
    const signed =
      height === 1n || equalBytes(slots.definition.read(state).consensusKey, SIGNING_KEY.read(state).value);
    const bitvec = withBit(stored, Number(height) % windowLen, signed);
    // The padding bits past the end of the window are ones, so they never count as missed.
    const missed = countZeroBits(bitvec);
    if (missed >= PARAMETERS.stakeParams.read(state).missedBlocksMaximum)
      setValidatorState(state, identity, State.JAILED);
    else slots.uptime.write(state, { asOfBlockHeight: height, windowLen, bitvec });
  }
}
