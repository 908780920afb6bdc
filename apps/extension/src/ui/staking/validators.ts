import { getBaseUnits, getCommissionBps, getValidatorInfo, getVotingPower } from '@gloam/client/getters';
import { isActive } from '@gloam/protocol/portfolio';
import { percent } from '@gloam/protocol';
import {
  type ValidatorInfo,
  ValidatorState_ValidatorStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { DelegationsByAddressIndexRequest_Filter as Filter } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type Holding, holdingOf } from '../data/holdings.ts';
import { view } from '../services.ts';

/** A validator's delegation token, with however much of it the account holds. */
export interface Validator extends Holding {
  info: ValidatorInfo;
  /** "active", "jailed" and so on. */
  state: string;
  commission: string;
  /** The validator's share of the active validators' voting power. */
  share: string;
}

const powerOf = (info: ValidatorInfo): bigint =>
  (isActive(info) && getVotingPower.pipe(getBaseUnits).optional()(info)) || 0n;

/** The active ones first, by voting power. */
export async function readValidators(account: number, signal: AbortSignal): Promise<Validator[]> {
  const replies = view.delegationsByAddressIndex({ addressIndex: { account }, filter: Filter.ALL }, { signal });
  const all = await Array.fromAsync(replies, ({ valueView }) => ({
    ...holdingOf(account, valueView),
    info: getValidatorInfo(valueView),
  }));
  const total = all.reduce((sum, { info }) => sum + powerOf(info), 0n);
  return all
    .sort((a, b) => Number(powerOf(b.info) - powerOf(a.info)))
    .map(validator => ({
      ...validator,
      state: State[validator.info.status?.state?.state ?? State.UNSPECIFIED].toLowerCase(),
      commission: percent(BigInt(getCommissionBps(validator.info)), 10_000n),
      share: percent(powerOf(validator.info), total),
    }));
}
