import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { numberToBytesBE } from '@noble/curves/utils.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { StakeService } from '@penumbra-zone/protobuf';
import type { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Chain } from '../chain/chain.ts';
import { validatorIdentities, validatorInfo } from '../chain/staking.ts';
import { PARAMETERS } from '../state/slots.ts';
import { streamOf } from './stream-of.ts';

/** A penalty is the share that is kept, in fixed point with 128 fractional bits. Nobody is slashed here. */
const NO_PENALTY = numberToBytesBE(1n << 128n, 32);

/** Each method of the real node has its own words for a request without a key. */
function identity(key: IdentityKey | undefined, absent: string): string {
  if (!key) throw new ConnectError(absent, Code.InvalidArgument);
  if (key.ik.length !== 32) throw new ConnectError('invalid identity key', Code.InvalidArgument);
  return bech32mIdentityKey(key);
}

export function stakeService(chain: Chain): ServiceImpl<typeof StakeService> {
  const { state } = chain;

  function known(id: string, missing: string): ValidatorInfo {
    const info = validatorInfo(state, id);
    if (!info) throw new ConnectError(missing, Code.NotFound);
    return info;
  }

  return {
    validatorInfo: () => streamOf(validatorIdentities(state).map(id => ({ validatorInfo: validatorInfo(state, id) }))),
    getValidatorInfo: ({ identityKey }) => ({
      validatorInfo: known(identity(identityKey, 'an identity key must be provided'), 'validator info was not found'),
    }),
    validatorStatus: ({ identityKey }) => ({
      status: known(identity(identityKey, 'missing identity key'), 'validator not found').status,
    }),
    currentValidatorRate: ({ identityKey }) => ({
      data: known(identity(identityKey, 'empty message'), 'current validator rate not found').rateData,
    }),

    validatorPenalty({ identityKey, startEpochIndex, endEpochIndex }) {
      identity(identityKey, 'missing identity key');
      if (startEpochIndex > endEpochIndex) {
        throw new ConnectError('error getting validator penalty: invalid penalty window', Code.Unavailable);
      }
      return { penalty: { inner: NO_PENALTY } };
    },

    validatorUptime({ identityKey }) {
      known(identity(identityKey, 'empty message'), 'validator uptime not found');
      const windowLen = Number(PARAMETERS.stakeParams.read(state).signedBlocksWindowLen);
      const bitvec = new Uint8Array(Math.ceil(windowLen / 8)).fill(0xff);
      return { uptime: { asOfBlockHeight: chain.height(), windowLen, bitvec } };
    },
  };
}
