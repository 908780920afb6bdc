// The end of an epoch: pools, rates, voting power, commissions and the active set (penumbra-sdk-stake, epoch_handler.rs).
import { addressBytes } from '@gloam/crypto-wasm';
import { applyPenalty, fromAmount, toAmount, votingPower } from '@gloam/protocol';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  type BaseRateData,
  BondingState_BondingStateEnum as Bonding,
  type Delegate,
  ValidatorState_ValidatorStateEnum as State,
  type Undelegate,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { STAKING_ASSET_ID } from '../core/denoms.ts';
import { mintNote } from '../core/notes.ts';
import { changePoolBalance } from '../community-pool/balances.ts';
import { STAKING } from '../core/assets.ts';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, PARAMETERS } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { setValidatorState, setBonding, inactiveOrDefined } from './lifecycle.ts';
import { nextBaseRate, nextRate, streamReward } from './rates.ts';
import { BASE_RATE, changesAt, validatorSlots } from './slots.ts';
import {
  activeValidators,
  consensusSet,
  identityOf,
  penaltyOver,
  stakeOf,
  stateOf,
  unbondingHeight,
} from './validators.ts';

/** The net change of each pool that the epoch touched, and zero for the rest of the consensus set. */
function poolChanges(state: StateRead, { startHeight }: Epoch): Map<string, bigint> {
  const changes = new Map(consensusSet(state).map(identity => [identity, 0n]));
  function add({ validatorIdentity, delegationAmount }: Delegate | Undelegate, sign: bigint): void {
    const identity = identityOf(validatorIdentity);
    changes.set(identity, (changes.get(identity) ?? 0n) + sign * fromAmount(delegationAmount));
  }
  for (let height = HEIGHT.read(state); height >= startHeight; height--) {
    const { delegations = [], undelegations = [] } = changesAt(height).find(state) ?? {};
    for (const action of delegations) add(action, 1n);
    for (const action of undelegations) add(action, -1n);
  }
  return changes;
}

function updateRates(state: StateDelta, identity: string, epoch: Epoch, base: BaseRateData, change: bigint): void {
  const slots = validatorSlots(identity);
  const slashed = slots.rate.read(state);
  const penalty = penaltyOver(state, identity, epoch.index, epoch.index + 1n);
  slashed.validatorExchangeRate = toAmount(applyPenalty(penalty, fromAmount(slashed.validatorExchangeRate)));
  const isActive = stateOf(state, identity) === State.ACTIVE;
  const rate = isActive ? nextRate(slashed, base, slots.definition.read(state)) : slashed;
  // The faucet can mint delegation tokens outside any pool, and undelegating those could take the pool below zero.
  const sum = fromAmount(slots.pool.read(state)) + change;
  const pool = sum > 0n ? sum : 0n;
  slots.previousRate.write(state, slashed);
  slots.rate.write(state, rate);
  slots.pool.write(state, toAmount(pool));
  slots.power.write(state, toAmount(votingPower(rate, pool)));
}

/** Commissions are paid on the new pool, but at the rates of the epoch that ends. */
function payStreams(state: StateDelta, identity: string, base: BaseRateData): void {
  const slots = validatorSlots(identity);
  const pool = fromAmount(slots.pool.read(state));
  const rate = slots.previousRate.read(state);
  for (const { recipient } of slots.definition.read(state).fundingStreams) {
    const amount = streamReward(pool, rate, base, recipient.value?.rateBps ?? 0);
    if (recipient.case === 'toAddress') {
      const address = addressBytes(new Address({ altBech32m: recipient.value.address }));
      const source = { case: 'fundingStreamReward', value: { epochIndex: base.epochIndex } } as const;
      mintNote(state, { address, assetId: STAKING_ASSET_ID, amount }, source);
    } else changePoolBalance(state, STAKING, amount);
  }
}

const isCandidate = (state: State): boolean => state === State.ACTIVE || state === State.INACTIVE;

function updateStateAndBonding(state: StateDelta, identity: string, { startHeight }: Epoch): void {
  const before = stateOf(state, identity);
  const stateByStake = inactiveOrDefined(state, identity);
  if (before === State.DEFINED || (isCandidate(before) && stateByStake === State.DEFINED))
    setValidatorState(state, identity, stateByStake);
  if (startHeight >= (unbondingHeight(state, identity, startHeight) ?? startHeight)) {
    setBonding(state, identity, Bonding.UNBONDED);
  }
  if (!isCandidate(stateOf(state, identity))) state.delete(validatorSlots(identity).inConsensusSet.key);
}

function chooseActiveSet(state: StateDelta): void {
  const limit = PARAMETERS.stakeParams.read(state).activeValidatorLimit;
  consensusSet(state)
    .map(identity => ({ identity, power: fromAmount(validatorSlots(identity).power.read(state)) }))
    .sort((a, b) => Number(b.power - a.power))
    .forEach(({ identity, power }, rank) => {
      setValidatorState(state, identity, power > 0n && rank < limit ? State.ACTIVE : State.INACTIVE);
    });
}

/** Sorts validators by the bytes of their identity keys, which determines the order of the commission notes. */
const byKey = ([a]: [string, bigint], [b]: [string, bigint]): number =>
  Buffer.compare(identityKeyFromBech32m(a).ik, identityKeyFromBech32m(b).ik);

export function endStakingEpoch(state: StateDelta, epoch: Epoch): void {
  const { stakingIssuancePerBlock } = PARAMETERS.distributionsParams.read(state);
  const active = activeValidators(state);
  const activeStake = active.reduce((sum, identity) => sum + stakeOf(state, identity), 0n);
  const previous = BASE_RATE.read(state);
  const base = nextBaseRate(previous, stakingIssuancePerBlock * (HEIGHT.read(state) - epoch.startHeight), activeStake);
  BASE_RATE.write(state, base);

  for (const [identity, change] of [...poolChanges(state, epoch)].sort(byKey)) {
    updateRates(state, identity, epoch, base, change);
    if (active.includes(identity)) payStreams(state, identity, previous);
    updateStateAndBonding(state, identity, epoch);
  }
  chooseActiveSet(state);
}
