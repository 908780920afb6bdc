// Delegations and undelegations use the current epoch's exchange rate, and change the pool when the epoch ends. Each
// handler clears its action's deprecated field, as the chain does before hashing.
import { delegationAmount, fixedFromBytes, fromAmount, ONE, unbondedAmount } from '@gloam/protocol';
import {
  type Delegate,
  DelegationChanges,
  EventDelegate,
  EventUndelegate,
  type Penalty,
  type RateData,
  ValidatorState_ValidatorStateEnum as State,
  type Undelegate,
  type UndelegateClaim,
  ZKUndelegateClaimProof,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { registerDenom, STAKING_DENOM } from '../core/denoms.ts';
import type { StateDelta } from '../state/delta.ts';
import { currentEpoch, epochAt, HEIGHT } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { commitToDenoms } from '../core/balance.ts';
import type { ActionHandler } from '../core/handler.ts';
import { proofHolds } from '../core/proof.ts';
import { balanceCommitmentOf, parseMessage, present, PROOF_BYTES, sized } from '../core/fields.ts';
import { ensure } from '../core/rejection.ts';
import { changesAt, validatorSlots } from './slots.ts';
import { delegationDenom, identityOf, minimumStake, penaltyOver, stateOf, unbondingHeight } from './validators.ts';

const rateOf = (state: StateRead, identity: string): RateData =>
  present(validatorSlots(identity).rate.find(state), `unknown validator identity ${identity}`);

function recordChange(state: StateDelta, add: (changes: DelegationChanges) => void): void {
  const slot = changesAt(HEIGHT.read(state));
  const changes = slot.find(state) ?? new DelegationChanges();
  add(changes);
  slot.write(state, changes);
}

function checkAcceptsDelegations(state: StateRead, identity: string, unbonded: bigint): void {
  const { definition, pool } = validatorSlots(identity);
  ensure(
    definition.read(state).enabled,
    `delegations are only allowed to enabled validators, but ${identity} is disabled`,
  );
  ensure(
    stateOf(state, identity) !== State.JAILED,
    `delegations are only allowed to active or inactive validators, but ${identity} is in state Jailed`,
  );
  const isFirst = stateOf(state, identity) === State.DEFINED && fromAmount(pool.read(state)) === 0n;
  const minimum = minimumStake(state);
  ensure(!isFirst || unbonded >= minimum, `first delegation to a \`Defined\` validator must be at least ${minimum}`);
}

export function delegateHandler(action: Delegate): ActionHandler {
  const identity = identityOf(action.validatorIdentity, 'missing validator identity');
  const unbonded = fromAmount(present(action.unbondedAmount, 'missing unbonded amount'));
  const delegation = fromAmount(present(action.delegationAmount, 'missing delegation amount'));

  return {
    balanceCommitment: commitToDenoms({ [delegationDenom(identity)]: delegation, [STAKING_DENOM]: -unbonded }),

    checkStateful(state) {
      const { index } = currentEpoch(state);
      ensure(
        action.epochIndex === index,
        `delegation was prepared for epoch ${action.epochIndex} but the current epoch is ${index}`,
      );
      const expected = delegationAmount(rateOf(state, identity), unbonded);
      ensure(
        delegation === expected,
        `given ${unbonded} unbonded stake, expected ${expected} delegation tokens but description produces ${delegation}`,
      );
      checkAcceptsDelegations(state, identity, unbonded);
    },

    execute(state) {
      recordChange(state, ({ delegations }) => delegations.push(action));
      state.pending.events.push(
        new EventDelegate({ identityKey: action.validatorIdentity, amount: action.unbondedAmount }),
      );
    },
  };
}

export function undelegateHandler(action: Undelegate): ActionHandler {
  const identity = identityOf(action.validatorIdentity, 'missing validator_identity');
  const epoch = present(action.fromEpoch, 'missing from_epoch');
  const unbonded = fromAmount(present(action.unbondedAmount, 'missing unbonded_amount'));
  const delegation = fromAmount(present(action.delegationAmount, 'missing delegation_amount'));
  const unbondingDenom = `uunbonding_start_at_${epoch.startHeight}_${identity}`;
  action.startEpochIndex = 0n;

  return {
    balanceCommitment: commitToDenoms({ [unbondingDenom]: unbonded, [delegationDenom(identity)]: -delegation }),

    checkStateful(state) {
      const current = currentEpoch(state);
      ensure(
        epoch.equals(current),
        `undelegation was prepared for epoch ${epoch.index} but the current epoch is ${current.index}`,
      );
      const expected = unbondedAmount(rateOf(state, identity), delegation);
      ensure(unbonded === expected, `undelegation amount ${unbonded} does not match expected amount ${expected}`);
    },

    execute(state) {
      registerDenom(state, unbondingDenom);
      recordChange(state, ({ undelegations }) => undelegations.push(action));
      state.pending.events.push(
        new EventUndelegate({ identityKey: action.validatorIdentity, amount: action.unbondedAmount }),
      );
    },
  };
}

/** The fraction of stake that a penalty leaves. It is a float, so it is only for error messages. */
const keptRate = ({ inner }: Penalty): number => Number(fixedFromBytes(inner)) / Number(ONE);

/** The proof shows that the balance commitment turns unbonding tokens into staking tokens, less the penalty. */
export function undelegateClaimHandler(claim: UndelegateClaim): ActionHandler {
  const body = present(claim.body, 'missing body');
  const identity = identityOf(body.validatorIdentity, 'missing validator identity');
  const penalty = present(body.penalty, 'missing penalty');
  sized(penalty.inner, 32, 'could not convert slice to array');
  const balanceCommitment = balanceCommitmentOf(body.balanceCommitment);
  const proof = parseMessage(ZKUndelegateClaimProof, claim.proof);
  sized(proof.inner, PROOF_BYTES, 'could not convert slice to array');
  claim.proof = proof.toBinary();
  body.startEpochIndex = 0n;

  return {
    balanceCommitment,

    async checkStateless({ anchor }, checkProof = proofHolds) {
      ensure(
        await checkProof({ case: 'undelegateClaim', value: claim }, anchor),
        'undelegate claim proof did not verify',
      );
    },

    checkStateful(state) {
      const height = HEIGHT.read(state);
      const start = body.unbondingStartHeight;
      ensure(height >= start, 'the unbonding start height must be less than or equal to the current height');
      ensure(
        validatorSlots(identity).bonding.find(state),
        `validator bonding state not tracked (validator_identity=${identity})`,
      );
      const end = unbondingHeight(state, identity, start) ?? height;
      ensure(
        height >= end,
        `cannot claim unbonding tokens before height ${end} (currently at ${height}, wait ${end - height} blocks)`,
      );
      const expected = penaltyOver(state, identity, epochAt(start).read(state).index, epochAt(end).read(state).index);
      ensure(
        penalty.equals(expected),
        `penalty (kept_rate: ${keptRate(penalty)}) does not match expected penalty (kept_rate: ${keptRate(expected)})`,
      );
    },
  };
}
