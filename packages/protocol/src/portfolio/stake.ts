import {
  type BondingState,
  BondingState_BondingStateEnum as Bonding,
  type Penalty,
  type ValidatorInfo,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { applyPenalty, unbondedAmount } from '../math/stake-rates.ts';
import { tokenOf } from './tokens.ts';

/** The validator data that a node reported at one height. */
export interface Stake {
  height: bigint;
  validators: ValidatorInfo[];
  /** Keyed by the base denomination of an unbonding token. A token that is missing has no known penalty. */
  penalties: Map<string, Penalty>;
}

export const isActive = ({ status }: ValidatorInfo): boolean => status?.state?.state === State.ACTIVE;

/** Whether the validator is active or inactive, the two states that the node's validator list includes. */
export const isListed = (info: ValidatorInfo): boolean =>
  isActive(info) || info.status?.state?.state === State.INACTIVE;

export const findValidator = (validators: readonly ValidatorInfo[], identity: IdentityKey): ValidatorInfo | undefined =>
  validators.find(({ validator }) => identity.equals(validator?.identityKey));

/**
 * The height at which stake that began to unbond at `start` can be claimed, or undefined if it can be claimed at once.
 * This is the chain's `compute_unbonding_height`: if the validator has left the active set, the stake unbonds no later
 * than the validator's pool does.
 */
export function unbondingHeight(pool: BondingState | undefined, start: bigint, delay: bigint): bigint | undefined {
  const latest = start + delay;
  if (pool?.state === Bonding.UNBONDED) return undefined;
  if (pool?.state !== Bonding.UNBONDING) return latest;
  if (pool.unbondsAtHeight <= start) return undefined;
  return pool.unbondsAtHeight < latest ? pool.unbondsAtHeight : latest;
}

/** The validator of a delegation or unbonding token, and the staking tokens that `amount` of it is worth. */
export function stakeBehind(
  base: string,
  amount: bigint,
  { validators, penalties }: Stake,
): { info: ValidatorInfo; worth: bigint } | undefined {
  const token = tokenOf(base);
  if (token?.kind !== 'delegation' && token?.kind !== 'unbonding') return undefined;
  const info = findValidator(validators, token.validator);
  if (!info?.rateData) return undefined;
  if (token.kind === 'delegation') return { info, worth: unbondedAmount(info.rateData, amount) };
  const penalty = penalties.get(base);
  return { info, worth: penalty ? applyPenalty(penalty, amount) : amount };
}
