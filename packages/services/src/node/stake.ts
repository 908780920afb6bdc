import { type CallOptions, Code, ConnectError, createClient } from '@connectrpc/connect';
import { findValidator, isActive, type Stake, unbondingHeight } from '@gloam/protocol/portfolio/stake';
import { tokenOf } from '@gloam/protocol/portfolio/tokens';
import { StakeService } from '@penumbra-zone/protobuf';
import type { Penalty, ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { NodeClient } from './client.ts';
import { unlessNotFound } from './errors.ts';

/** Far more than any chain has. It bounds what a node can make the wallet hold. */
const MAX_VALIDATORS = 10_000;

export interface StakeQuery {
  /** The base denominations that the wallet holds. */
  held: Iterable<string>;
  /** No higher than the node's last block. */
  height: bigint;
  unbondingDelay: bigint;
}

const isWhole = (info: ValidatorInfo | undefined): info is ValidatorInfo =>
  info?.validator?.identityKey?.ik.length === 32 && info.rateData !== undefined;

/**
 * The node's validators, and those behind the held tokens. Asking for the whole list tells the node nothing. It is asked
 * about one validator only if that one is not active, since a jailed one is not listed and may have been slashed.
 */
export async function fetchStake(node: NodeClient, query: StakeQuery, options: CallOptions): Promise<Stake> {
  const { height, unbondingDelay } = query;
  const client = createClient(StakeService, node.transport);
  const epochAt = async (at: bigint) => (await node.sct.epochByHeight({ height: at }, options)).epoch?.index;

  const validators: ValidatorInfo[] = [];
  for await (const { validatorInfo } of client.validatorInfo({ showInactive: true }, options)) {
    if (validators.length === MAX_VALIDATORS) throw new ConnectError('Too many validators.', Code.ResourceExhausted);
    if (isWhole(validatorInfo)) validators.push(validatorInfo);
  }

  const penalties = new Map<string, Penalty>();
  for (const base of new Set(query.held)) {
    const token = tokenOf(base);
    if (token?.kind !== 'delegation' && token?.kind !== 'unbonding') continue;
    const identityKey = token.validator;
    if (!findValidator(validators, identityKey)) {
      const info = (await client.getValidatorInfo({ identityKey }, options).catch(unlessNotFound))?.validatorInfo;
      if (isWhole(info) && identityKey.equals(info.validator?.identityKey)) validators.push(info);
    }
    const info = findValidator(validators, identityKey);
    if (token.kind !== 'unbonding' || !info || isActive(info)) continue;

    const end = unbondingHeight(info.status?.bondingState, token.startHeight, unbondingDelay);
    const [startEpochIndex, endEpochIndex] = await Promise.all([
      epochAt(token.startHeight),
      epochAt(end === undefined || end > height ? height + 1n : end),
    ]);
    const { penalty } = await client.validatorPenalty({ identityKey, startEpochIndex, endEpochIndex }, options);
    if (penalty?.inner.length === 32) penalties.set(base, penalty);
  }
  return { height, validators, penalties };
}
