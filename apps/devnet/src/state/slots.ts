// Where each piece of state lives. Keys and encodings are the real application's, so a raw query reads the same.
import { type Message, type MessageType, type PartialMessage, UInt64Value } from '@bufbuild/protobuf';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { AuctionParameters } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { CommunityPoolParameters } from '@penumbra-zone/protobuf/penumbra/core/component/community_pool/v1/community_pool_pb';
import { DexParameters } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { DistributionsParameters } from '@penumbra-zone/protobuf/penumbra/core/component/distributions/v1/distributions_pb';
import { FeeParameters } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { FundingParameters } from '@penumbra-zone/protobuf/penumbra/core/component/funding/v1/funding_pb';
import { GovernanceParameters } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { IbcParameters } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import { Epoch, NullificationInfo, SctParameters } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import {
  FmdParameters,
  ShieldedPoolParameters,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { StakeParameters } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import type { StateDelta } from './delta.ts';
import type { StateRead } from './store.ts';

export interface Slot<Value, Input = Value> {
  key: string;
  find(state: StateRead): Value | undefined;
  /** Like `find`, but throws if the key has no value. */
  read(state: StateRead): Value;
  write(state: StateDelta, value: Input): void;
}

function slot<Value, Input>(
  key: string,
  decode: (bytes: Uint8Array) => Value,
  encode: (value: Input) => Uint8Array,
): Slot<Value, Input> {
  const find = (state: StateRead): Value | undefined => {
    const bytes = state.get(key);
    return bytes && decode(bytes);
  };
  return {
    key,
    find,
    read(state) {
      const value = find(state);
      if (value === undefined) throw new Error(`The state holds nothing under ${key}.`);
      return value;
    },
    write: (state, value) => state.put(key, encode(value)),
  };
}

export type MessageSlot<T extends Message<T>> = Slot<T, PartialMessage<T>>;

export const message = <T extends Message<T>>(key: string, type: MessageType<T>): MessageSlot<T> =>
  slot(
    key,
    bytes => type.fromBinary(bytes),
    value => new type(value).toBinary(),
  );

export const integer = (key: string): Slot<bigint> =>
  slot(
    key,
    bytes => UInt64Value.fromBinary(bytes).value,
    value => new UInt64Value({ value }).toBinary(),
  );

export const CHAIN_ID = slot('application/data/chain_id', bytes => new TextDecoder().decode(bytes), utf8ToBytes);
export const HEIGHT = integer('sct/block_manager/block_height');
export const CURRENT_FMD = message('shielded_pool/fmd_parameters/current', FmdParameters);
export const PREVIOUS_FMD = message('shielded_pool/fmd_parameters/previous', FmdParameters);

/** Each component's parameters, under its field's name in `AppParameters`. */
export const PARAMETERS = {
  auctionParams: message('auction/parameters', AuctionParameters),
  communityPoolParams: message('community_pool/params', CommunityPoolParameters),
  dexParams: message('dex/config/dex_params', DexParameters),
  distributionsParams: message('distributions/parameters', DistributionsParameters),
  feeParams: message('fee/params', FeeParameters),
  fundingParams: message('funding/parameters', FundingParameters),
  governanceParams: message('governance/params', GovernanceParameters),
  ibcParams: message('ibc/params', IbcParameters),
  sctParams: message('sct/config/sct_params', SctParameters),
  shieldedPoolParams: message('shielded_pool/params', ShieldedPoolParameters),
  stakeParams: message('staking/parameters', StakeParameters),
};

export const ANCHORS = 'sct/tree/anchor_by_height/';
export const NULLIFIERS = 'sct/nullifier_set/spent_nullifier_lookup/';
export const ASSETS = 'shielded_pool/assets/';

export const anchorAt = (height: bigint): MessageSlot<MerkleRoot> => message(`${ANCHORS}${height}`, MerkleRoot);

export const heightOfAnchor = (anchor: Uint8Array): Slot<bigint> =>
  integer(`sct/tree/anchor_lookup/${bytesToHex(anchor)}`);

export const epochAt = (height: bigint): MessageSlot<Epoch> =>
  message(`sct/epoch_manager/epoch_by_height/${height}`, Epoch);

export const currentEpoch = (state: StateRead): Epoch => epochAt(HEIGHT.read(state)).read(state);

export const spendOf = (nullifier: Uint8Array): MessageSlot<NullificationInfo> =>
  message(NULLIFIERS + bytesToHex(nullifier), NullificationInfo);

export const metadataOf = (assetId: Uint8Array): MessageSlot<Metadata> =>
  message(`${ASSETS}${bech32mAssetId({ inner: assetId })}/denom`, Metadata);
