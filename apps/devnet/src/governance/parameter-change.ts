// A parameter change edits fields of the parameters' protobuf JSON (penumbra-sdk-governance, change.rs; the app's
// params/change.rs).
import type { JsonObject, JsonValue } from '@bufbuild/protobuf';
import { fromAmount, RATE_SCALE } from '@gloam/protocol';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type {
  EncodedParameter,
  Proposal_ParameterChange,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { isDeepStrictEqual } from 'node:util';
import { appParameters, completeParameters, type Parameters, writeParameters } from './chain-parameters.ts';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { during, ensure, rejecting, Rejection } from '../core/rejection.ts';
import { parameterChangeAt } from './slots.ts';
import { exceeds, parseRatio } from './tally.ts';

function componentOf(json: JsonObject, { component }: EncodedParameter): JsonObject {
  ensure(Object.hasOwn(json, component), `component ${component} not found in app parameters`);
  ensure(typeof json[component] === 'object', `expected component ${component} to be an object in app parameters`);
  return json[component] as JsonObject;
}

const valueOf = ({ value }: EncodedParameter, which: string): JsonValue =>
  rejecting(`could not decode ${which} value as JSON value`, () => JSON.parse(value) as JsonValue);

function edit(json: JsonObject, { preconditions, changes }: Proposal_ParameterChange): void {
  for (const precondition of preconditions) {
    const { key, component } = precondition;
    const expected = valueOf(precondition, 'existing');
    const fields = componentOf(json, precondition);
    ensure(Object.hasOwn(fields, key), `precondition failed: key ${key} not found in component ${component}`);
    ensure(
      isDeepStrictEqual(fields[key], expected),
      `precondition failed: key ${key} in component ${component} has value ${JSON.stringify(fields[key])} but expected ${JSON.stringify(expected)}`,
    );
  }
  for (const change of changes)
    json[change.component] = { ...componentOf(json, change), [change.key]: valueOf(change, 'new') };
}

function checkAll(rules: Record<string, boolean>): void {
  const broken = Object.keys(rules).filter(rule => !rules[rule]);
  ensure(broken.length === 0, `invalid chain parameters: ${broken.join(', ')}`);
}

function checkBounds({ sctParams, stakeParams: stake, ibcParams: ibc, governanceParams: voting }: Parameters): void {
  const penalty = (kind: string, value: bigint): Record<string, boolean> => ({
    [`slashing penalty (${kind}) must be at least 1 basis point`]: value >= 1n,
    [`slashing penalty (${kind}) must be at most 10,000 basis points^2`]: value <= RATE_SCALE,
  });
  checkAll({
    'epoch duration must be at least one block': sctParams.epochDuration >= 1n,
    'unbonding must take at least two epochs': stake.unbondingDelay > 2n * sctParams.epochDuration,
    'active validator limit must be at least 4': stake.activeValidatorLimit >= 4n,
    ...penalty('misbehavior', stake.slashingPenaltyMisbehavior),
    ...penalty('downtime', stake.slashingPenaltyDowntime),
    'signed blocks window length must be at least 2': stake.signedBlocksWindowLen >= 2n,
    'missed blocks maximum must be at least 1': stake.missedBlocksMaximum >= 1n,
    'IBC must be enabled if either inbound or outbound ICS20 transfers are enabled':
      ibc.ibcEnabled || !(ibc.inboundIcs20TransfersEnabled || ibc.outboundIcs20TransfersEnabled),
    'proposal voting blocks must be at least 1': voting.proposalVotingBlocks >= 1n,
    'proposal deposit amount must be at least 1': fromAmount(voting.proposalDepositAmount) >= 1n,
    'proposal valid quorum must be greater than 0': exceeds(parseRatio(voting.proposalValidQuorum), [0n, 1n]),
    'proposal pass threshold must be greater than or equal to 1/2': !exceeds(
      [1n, 2n],
      parseRatio(voting.proposalPassThreshold),
    ),
    'proposal slash threshold must be greater than 1/2': exceeds(parseRatio(voting.proposalSlashThreshold), [1n, 2n]),
    'the minimum validator stake must be at least 1penumbra': fromAmount(stake.minValidatorStake) >= 1_000_000n,
  });
}

function checkInvariants(before: Parameters, after: Parameters): void {
  const unchanged = (read: (parameters: Parameters) => bigint): boolean => read(before) === read(after);
  checkAll({
    "epoch duration can't be changed": unchanged(all => all.sctParams.epochDuration),
    "active validator limit can't be changed": unchanged(all => all.stakeParams.activeValidatorLimit),
    "signed blocks window length can't be changed": unchanged(all => all.stakeParams.signedBlocksWindowLen),
  });
  const unchangedRatio = (name: `proposal${'ValidQuorum' | 'PassThreshold' | 'SlashThreshold'}`): boolean => {
    const old = parseRatio(before.governanceParams[name]);
    const next = parseRatio(after.governanceParams[name]);
    return !exceeds(old, next) && !exceeds(next, old);
  };
  checkAll({
    "proposal valid quorum can't be changed": unchangedRatio('proposalValidQuorum'),
    "proposal pass threshold can't be changed": unchangedRatio('proposalPassThreshold'),
    "proposal slash threshold can't be changed": unchangedRatio('proposalSlashThreshold'),
  });
}

/** The parameters after `change`. Throws a `Rejection` if it does not apply to those in the state. */
export function changedParameters(state: StateRead, change: Proposal_ParameterChange): Parameters {
  const before = appParameters(state);
  const json = before.toJson() as JsonObject;
  during('error applying parameter changes', () => edit(json, change));
  // The chain skips a key that it does not know, so a mistyped change passes and does nothing.
  const after = rejecting('error parsing changed app parameters', () =>
    completeParameters(AppParameters.fromJson(json, { ignoreUnknownFields: true })),
  );
  during('parameter change was invalid', () => {
    checkBounds(after);
    checkInvariants(completeParameters(before), after);
  });
  return after;
}

/** Applies the change that is scheduled for this block, and returns whether one was applied. */
export function applyDueChange(state: StateDelta): boolean {
  const change = parameterChangeAt(HEIGHT.read(state)).find(state);
  if (!change) return false;
  try {
    writeParameters(state, changedParameters(state, change));
    return true;
  } catch (error) {
    // The parameters may have changed since the proposal was submitted. The chain then skips the change.
    if (error instanceof Rejection) return false;
    throw error;
  }
}
