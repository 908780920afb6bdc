import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { SimpleValidator } from '@penumbra-zone/protobuf/tendermint/types/validator_pb';
import { fromAmount } from '../amount.ts';
import { isActive } from '../portfolio/stake.ts';
import { merkleRoot } from './hashes.ts';

/** A validator in CometBFT's validator set. */
export interface ConsensusValidator {
  /** The Ed25519 consensus key. */
  key: Uint8Array;
  power: bigint;
}

const MAX_POWER = 2n ** 60n;

/** The consensus address, by which a commit identifies a signer. */
export const addressOf = ({ key }: Pick<ConsensusValidator, 'key'>): Uint8Array => sha256(key).slice(0, 20);

export const powerOf = (voters: readonly ConsensusValidator[]): bigint =>
  voters.reduce((sum, { power }) => sum + power, 0n);

/** CometBFT's order: the most power first, and then by address. */
export const inOrder = (voters: readonly ConsensusValidator[]): ConsensusValidator[] =>
  voters.toSorted(
    (a, b) => Number(b.power - a.power) || (bytesToHex(addressOf(a)) < bytesToHex(addressOf(b)) ? -1 : 1),
  );

export const validatorsHash = (voters: readonly ConsensusValidator[]): Uint8Array =>
  merkleRoot(
    inOrder(voters).map(({ key, power }) =>
      new SimpleValidator({
        pubKey: { sum: { case: 'ed25519', value: new Uint8Array(key) } },
        votingPower: power,
      }).toBinary(),
    ),
  );

/** The validator set that the application gives to CometBFT. A changed set starts signing two blocks later. */
export const validatorSetOf = (validators: readonly ValidatorInfo[]): ConsensusValidator[] =>
  validators
    .filter(isActive)
    .map(({ validator, status }) => ({
      key: validator?.consensusKey ?? new Uint8Array(),
      power: fromAmount(status?.votingPower),
    }))
    .filter(({ power }) => power > 0n && power <= MAX_POWER);
