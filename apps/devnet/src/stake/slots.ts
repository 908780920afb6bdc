// Where staking's state lives, under the real application's keys. An `identity` is a `penumbravalid1…` string.
import { BytesValue, Empty } from '@bufbuild/protobuf';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  BaseRateData,
  BondingState,
  DelegationChanges,
  Penalty,
  RateData,
  Uptime,
  Validator,
  ValidatorState,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { integer, message, type MessageSlot, type Slot } from '../state/slots.ts';
import { NONVERIFIABLE } from '../state/store.ts';

export const BASE_RATE = message('staking/chain/base_rate/current', BaseRateData);
export const CONSENSUS_SET = `${NONVERIFIABLE}staking/validators/consensus_set_index/`;

/** The consensus key that uptime tracking treats as the signer of every block. */
export const SIGNING_KEY = message(`${NONVERIFIABLE}staking/signing_key`, BytesValue);

/**
 * The last height at which a validator left the active set for a state other than `INACTIVE`. The epoch ends early,
 * with that block.
 */
export const EARLY_END = integer(`${NONVERIFIABLE}staking/early_epoch_end`);

export const changesAt = (height: bigint): MessageSlot<DelegationChanges> =>
  message(`staking/delegation_changes/${height}`, DelegationChanges);

export const ownerOfConsensusKey = (key: Uint8Array): MessageSlot<IdentityKey> =>
  message(`staking/validators/lookup_by/consensus_key/${bytesToHex(key).toUpperCase()}`, IdentityKey);

export const penaltiesOf = (identity: string): string => `staking/penalty/${identity}/`;

export const penaltyIn = (identity: string, epochIndex: bigint): MessageSlot<Penalty> =>
  message(penaltiesOf(identity) + epochIndex.toString().padStart(10, '0'), Penalty);

export interface ValidatorSlots {
  definition: MessageSlot<Validator>;
  state: MessageSlot<ValidatorState>;
  bonding: MessageSlot<BondingState>;
  rate: MessageSlot<RateData>;
  previousRate: MessageSlot<RateData>;
  power: MessageSlot<Amount>;
  /** How many of its delegation tokens existed when the epoch began. */
  pool: MessageSlot<Amount>;
  uptime: MessageSlot<Uptime>;
  lastDisabled: Slot<bigint>;
  inConsensusSet: MessageSlot<Empty>;
}

export const validatorSlots = (identity: string): ValidatorSlots => ({
  definition: message(`staking/validators/definitions/${identity}`, Validator),
  state: message(`staking/validators/data/state/${identity}`, ValidatorState),
  bonding: message(`staking/validators/data/pool/bonding_state/${identity}`, BondingState),
  rate: message(`staking/validators/data/rate/current/${identity}`, RateData),
  previousRate: message(`staking/validators/data/rate/previous/${identity}`, RateData),
  power: message(`staking/validators/data/power/${identity}`, Amount),
  pool: message(`staking/validators/data/pool/balance/${identity}`, Amount),
  uptime: message(`${NONVERIFIABLE}staking/validators/data/uptime/${identity}`, Uptime),
  lastDisabled: integer(`${NONVERIFIABLE}staking/validators/data/last_disabled/${identity}`),
  inConsensusSet: message(CONSENSUS_SET + identity, Empty),
});
