import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { StakeService } from '@penumbra-zone/protobuf';
import type { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { found } from '../core/found.ts';
import { streamOf } from '../core/stream-of.ts';
import type { StateRead } from '../state/store.ts';
import { validatorSlots } from './slots.ts';
import { activeValidators, consensusSet, penaltyOver, validatorInfo } from './validators.ts';

/** `absent` is the error message for a missing key, which differs between the real node's methods. */
function identity(key: IdentityKey | undefined, absent: string): string {
  if (!key) throw new ConnectError(absent, Code.InvalidArgument);
  if (key.ik.length !== 32) throw new ConnectError('invalid identity key', Code.InvalidArgument);
  return bech32mIdentityKey(key);
}

export const stakeService = (
  state: StateRead,
  applyLie: (info: ValidatorInfo) => ValidatorInfo,
): ServiceImpl<typeof StakeService> => ({
  // Even with `showInactive`, the list has no jailed, disabled or merely defined validator.
  validatorInfo({ showInactive }) {
    const identities = showInactive ? consensusSet(state) : activeValidators(state);
    return streamOf(identities.map(id => ({ validatorInfo: applyLie(validatorInfo(state, id)!) })));
  },

  getValidatorInfo({ identityKey }) {
    const info = validatorInfo(state, identity(identityKey, 'an identity key must be provided'));
    return { validatorInfo: found(info, 'validator info was not found') };
  },

  validatorStatus({ identityKey }) {
    const info = validatorInfo(state, identity(identityKey, 'missing identity key'));
    return { status: found(info, 'validator not found').status };
  },

  currentValidatorRate({ identityKey }) {
    const { rate } = validatorSlots(identity(identityKey, 'empty message'));
    return { data: found(rate.find(state), 'current validator rate not found') };
  },

  validatorPenalty({ identityKey, startEpochIndex, endEpochIndex }) {
    const id = identity(identityKey, 'missing identity key');
    if (startEpochIndex > endEpochIndex) {
      throw new ConnectError('error getting validator penalty: invalid penalty window', Code.Unavailable);
    }
    return { penalty: penaltyOver(state, id, startEpochIndex, endEpochIndex) };
  },

  validatorUptime({ identityKey }) {
    const { uptime } = validatorSlots(identity(identityKey, 'empty message'));
    return { uptime: found(uptime.find(state), 'validator uptime not found') };
  },
});
