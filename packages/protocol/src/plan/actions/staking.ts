import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import {
  type Delegate,
  type Penalty,
  type RateData,
  type Undelegate,
  type UndelegateClaimPlan,
  type ValidatorInfo,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { toAmount } from '../../amount.ts';
import { canonicalAssetId } from '../../assets.ts';
import { GloamError } from '../../errors.ts';
import { applyPenalty, delegationAmount, unbondedAmount } from '../../math/stake-rates.ts';
import { unbondingHeight } from '../../portfolio/stake.ts';
import { currentEpoch } from '../chain.ts';
import { freshSecrets } from '../randomness.ts';
import { failedPrecondition, required, readAmount, readBytes, refuse } from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, stakingTokenFlow, negateFlow, tokenFlow } from './flows.ts';
import type { Drafter, Rules } from './rules.ts';
import { quoted, show } from './words.ts';

export const showIdentity = (identity: IdentityKey | undefined): string =>
  bech32mIdentityKey({ ik: readBytes(identity?.ik, 32, "validator's identity key") });

export const delegationFlow = (amount: bigint, identity: IdentityKey | undefined): Flow =>
  tokenFlow(amount, `udelegation_${showIdentity(identity)}`);

const unbondingFlow = (amount: bigint, identity: IdentityKey | undefined, startHeight: bigint): Flow =>
  tokenFlow(amount, `uunbonding_start_at_${startHeight}_${showIdentity(identity)}`);

interface Validator {
  identity: IdentityKey;
  /** The name and the full identity key, because any validator can take any name. */
  label: string;
  info: ValidatorInfo;
  rate: RateData;
  state: State;
}

export async function findValidator(identityKey: IdentityKey | undefined, { chain }: PlanContext): Promise<Validator> {
  const text = showIdentity(identityKey);
  const identity = required(identityKey, 'validator');
  const info = await chain.validator(identity);
  if (!info?.rateData) throw new GloamError('not_found', `The chain has no validator ${text}.`);
  const label = `validator ${quoted(info.validator?.name ?? '')} (${text})`;
  return { identity, label, info, rate: info.rateData, state: info.status?.state?.state ?? State.UNSPECIFIED };
}

export const showState = (state: State): string => State[state]?.toLowerCase() ?? 'in an unknown state';

export const draftDelegations: Drafter = ({ delegations }, context) =>
  Promise.all(
    delegations.map(async ({ amount, rateData }) => {
      const unbonded = readAmount(amount);
      const [{ identity, rate }, epoch] = await Promise.all([
        findValidator(rateData?.identityKey, context),
        currentEpoch(context.chain),
      ]);
      const amounts = { unbondedAmount: amount, delegationAmount: toAmount(delegationAmount(rate, unbonded)) };
      const value = { validatorIdentity: identity, epochIndex: epoch.index, ...amounts };
      return new ActionPlan({ action: { case: 'delegate', value } });
    }),
  );

export const draftUndelegations: Drafter = ({ undelegations }, context) =>
  Promise.all(
    undelegations.map(async ({ value: held, rateData }) => {
      const tokens = delegationFlow(readAmount(held?.amount), rateData?.identityKey);
      if (held?.assetId && !canonicalAssetId(held.assetId).equals(tokens.assetId)) {
        throw refuse("The asset to undelegate is not that validator's delegation token.");
      }
      const [{ identity, rate }, fromEpoch] = await Promise.all([
        findValidator(rateData?.identityKey, context),
        currentEpoch(context.chain),
      ]);
      const amounts = { delegationAmount: held?.amount, unbondedAmount: toAmount(unbondedAmount(rate, tokens.amount)) };
      return new ActionPlan({
        action: { case: 'undelegate', value: { validatorIdentity: identity, fromEpoch, ...amounts } },
      });
    }),
  );

const unbondsAt = ({ info }: Validator, start: bigint, { appParameters }: PlanContext): bigint | undefined =>
  unbondingHeight(info.status?.bondingState, start, appParameters.stakeParams?.unbondingDelay ?? 0n);

/**
 * The penalty that the chain expects on a claim, or an error if it is too early to claim. Slashings after unbonding has
 * ended do not count.
 */
async function penaltyOnClaim(
  validator: Validator,
  start: bigint,
  context: PlanContext,
): Promise<Penalty | GloamError> {
  const { chain } = context;
  const { height } = await chain.tip();
  const end = unbondsAt(validator, start, context);
  const freeAt = end ?? start;
  if (height < freeAt) {
    return failedPrecondition(`This stake is unbonding until block ${freeAt}, which is ${freeAt - height} more.`);
  }
  const [first, last] = await Promise.all([chain.epochAt(start), chain.epochAt(end ?? height + 1n)]);
  return chain.penalty(validator.identity, first.index, last.index);
}

/** Claims what has finished unbonding, and leaves the rest for later. */
export const draftUndelegateClaims: Drafter = async ({ undelegationClaims }, context) => {
  const drafts = await Promise.all(
    undelegationClaims.map(async ({ validatorIdentity, unbondingAmount, unbondingStartHeight }) => {
      const validator = await findValidator(validatorIdentity, context);
      const penalty = await penaltyOnClaim(validator, unbondingStartHeight, context);
      if (penalty instanceof GloamError) return penalty;
      const { scalar, proofBlindings } = freshSecrets(context);
      const secrets = { balanceBlinding: scalar(), ...proofBlindings() };
      const value = { validatorIdentity, unbondingAmount, unbondingStartHeight, penalty, ...secrets };
      return new ActionPlan({ action: { case: 'undelegateClaim', value } });
    }),
  );
  const ready = drafts.filter(draft => draft instanceof ActionPlan);
  const early = drafts.find(draft => draft instanceof GloamError);
  if (early && ready.length === 0) throw early;
  return ready;
};

const epochEnded = (what: string, planned: bigint, now: bigint): StalePlan =>
  new StalePlan(`This ${what} is for epoch ${planned}, but the chain is now in epoch ${now}.`);

const wrongRate = (given: Flow, expected: bigint, context: PlanContext): GloamError =>
  refuse(
    `The plan expects ${show(given, context)}, but the validator's rate gives ${show({ ...given, amount: expected }, context)}.`,
  );

function checkTakesDelegations({ info, state, label }: Validator, amount: bigint): void {
  const isUnavailable = [State.JAILED, State.TOMBSTONED, State.DISABLED].includes(state);
  if (isUnavailable || !info.validator?.enabled) {
    throw failedPrecondition(
      `The ${label} is ${isUnavailable ? showState(state) : 'disabled'}, and takes no delegations.`,
    );
  }
  if (amount === 0n) throw refuse(`That is too little to delegate: it would yield no tokens of the ${label}.`);
}

function delegateFlows(action: Delegate): [paid: Flow, got: Flow] {
  const tokens = delegationFlow(readAmount(action.delegationAmount), action.validatorIdentity);
  return [stakingTokenFlow(-readAmount(action.unbondedAmount)), tokens];
}

export const delegate: Rules<Delegate> = {
  flows: delegateFlows,
  async explain(action, context) {
    const [paid, got] = delegateFlows(action);
    const [validator, epoch] = await Promise.all([
      findValidator(action.validatorIdentity, context),
      currentEpoch(context.chain),
    ]);
    if (action.epochIndex !== epoch.index) throw epochEnded('delegation', action.epochIndex, epoch.index);
    checkTakesDelegations(validator, got.amount);
    const expected = delegationAmount(validator.rate, -paid.amount);
    if (got.amount !== expected) throw wrongRate(got, expected, context);
    const idle = validator.state === State.ACTIVE ? '' : ' It is not active, so it earns nothing for now.';
    return `Delegate ${show(negateFlow(paid), context)} to ${validator.label} for ${show(got, context)}.${idle}`;
  },
  reveals: () => "The delegation's amount and its validator",
};

function undelegateFlows(action: Undelegate): [paid: Flow, got: Flow] {
  const { validatorIdentity, fromEpoch } = action;
  return [
    delegationFlow(-readAmount(action.delegationAmount), validatorIdentity),
    unbondingFlow(readAmount(action.unbondedAmount), validatorIdentity, required(fromEpoch, 'epoch').startHeight),
  ];
}

export const undelegate: Rules<Undelegate> = {
  flows: undelegateFlows,
  async explain(action, context) {
    const [paid, got] = undelegateFlows(action);
    const [validator, epoch] = await Promise.all([
      findValidator(action.validatorIdentity, context),
      currentEpoch(context.chain),
    ]);
    const planned = required(action.fromEpoch, 'epoch');
    if (planned.index !== epoch.index) throw epochEnded('undelegation', planned.index, epoch.index);
    if (planned.startHeight !== epoch.startHeight)
      throw refuse('The plan misstates the block at which the epoch began.');
    const expected = unbondedAmount(validator.rate, -paid.amount);
    if (got.amount !== expected) throw wrongRate(stakingTokenFlow(got.amount), expected, context);
    if (got.amount === 0n) throw refuse('That is too little to undelegate: it would yield nothing.');
    const freeAt = unbondsAt(validator, epoch.startHeight, context);
    return (
      `Undelegate ${show(negateFlow(paid), context)} from ${validator.label}, to claim ${show(stakingTokenFlow(got.amount), context)} ` +
      `${freeAt ? `from block ${freeAt}, less any slashing until then` : 'at once'}.`
    );
  },
  reveals: () => "The undelegation's amount and its validator",
};

function claimFlows(claim: UndelegateClaimPlan): [paid: Flow, got: Flow] {
  const amount = readAmount(claim.unbondingAmount);
  const penalty = required(claim.penalty, 'penalty');
  readBytes(penalty.inner, 32, 'penalty');
  return [
    unbondingFlow(-amount, claim.validatorIdentity, claim.unbondingStartHeight),
    stakingTokenFlow(applyPenalty(penalty, amount)),
  ];
}

export const undelegateClaim: Rules<UndelegateClaimPlan> = {
  flows: claimFlows,
  async explain(claim, context) {
    const [paid, got] = claimFlows(claim);
    if (paid.amount === 0n) throw refuse('The amount to claim is zero.');
    const validator = await findValidator(claim.validatorIdentity, context);
    const penalty = await penaltyOnClaim(validator, claim.unbondingStartHeight, context);
    if (penalty instanceof GloamError) throw penalty;
    if (!penalty.equals(claim.penalty))
      throw refuse("The plan's penalty is not the one that the chain has for this stake.");
    const lost = -paid.amount - got.amount;
    return (
      `Claim ${show(got, context)} that has unbonded from ${validator.label}` +
      `${lost > 0n ? `, after ${show(stakingTokenFlow(lost), context)} lost to slashing` : ''}.`
    );
  },
  reveals: () => 'The validator, and when the unbonding began',
};
