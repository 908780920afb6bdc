import { type CallOptions, Code, ConnectError, createClient } from '@connectrpc/connect';
import { StakeService } from '@penumbra-zone/protobuf';
import type { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { NodeClient } from './client.ts';
import { unlessNotFound } from './errors.ts';

/** Far more than any chain has. It bounds what a node can make the wallet hold. */
const MAX_VALIDATORS = 10_000;

const isWhole = (info: ValidatorInfo | undefined): info is ValidatorInfo =>
  info?.validator?.identityKey?.ik.length === 32 && info.rateData !== undefined;

/** The active and the inactive validators. The node lists none that is jailed or disabled. */
export async function fetchValidators(node: NodeClient, options: CallOptions): Promise<ValidatorInfo[]> {
  const validators: ValidatorInfo[] = [];
  const replies = createClient(StakeService, node.transport).validatorInfo({ showInactive: true }, options);
  for await (const { validatorInfo } of replies) {
    if (validators.length === MAX_VALIDATORS) throw new ConnectError('Too many validators.', Code.ResourceExhausted);
    if (isWhole(validatorInfo)) validators.push(validatorInfo);
  }
  return validators;
}

export async function fetchValidator(
  node: NodeClient,
  identityKey: IdentityKey,
  options: CallOptions,
): Promise<ValidatorInfo | undefined> {
  const reply = await createClient(StakeService, node.transport)
    .getValidatorInfo({ identityKey }, options)
    .catch(unlessNotFound);
  const info = reply?.validatorInfo;
  return isWhole(info) && identityKey.equals(info.validator?.identityKey) ? info : undefined;
}
