// Strict readers for the parts of a plan. The signer parses the plan again with other code, so a part that could be
// read in two ways is refused. Planners write addresses and ids as bytes, never as text.
import { addressIndexOf, receivesAt, type ViewingKey } from '@gloam/crypto-wasm';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { TradingPair } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { Address, AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { canonicalAddress } from '../address.ts';
import { fromAmount } from '../amount.ts';
import { canonicalAssetId } from '../assets.ts';
import { GloamError } from '../errors.ts';

/** The error for a plan or request that is invalid whatever the chain's state. */
export const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/** The error for a plan or request that the chain's current state does not allow. */
export const failedPrecondition = (message: string): GloamError => new GloamError('failed_precondition', message);

export function required<T>(part: T | undefined, name: string): T {
  if (part === undefined) throw refuse(`The ${name} is missing.`);
  return part;
}

export function readBytes(bytes: Uint8Array | undefined, length: number, name: string): Uint8Array {
  if (bytes?.length !== length) throw refuse(`The ${name} is missing or malformed.`);
  return bytes;
}

/** The chain's limits on text are in bytes. */
export function checkLength(text: string, limit: number, name: string): void {
  const { length } = new TextEncoder().encode(text);
  if (length > limit) throw refuse(`The ${name} takes ${length} bytes, but only ${limit} fit.`);
}

export const readAmount = (amount: Amount | undefined): bigint => fromAmount(required(amount, 'amount'));

export function readAsset(assetId: AssetId | undefined): AssetId {
  if (assetId?.altBech32m || assetId?.altBaseDenom) {
    throw refuse('The plan gives an asset as text (altBech32m or altBaseDenom), and must give its bytes.');
  }
  return canonicalAssetId(assetId);
}

export const readValue = (value?: { amount?: Amount; assetId?: AssetId }): { amount: bigint; assetId: AssetId } => ({
  amount: readAmount(value?.amount),
  assetId: readAsset(value?.assetId),
});

/** Whether two assets are in the order of a trading pair. */
export const inPairOrder = (a: AssetId, b: AssetId): boolean => bytesToNumberLE(a.inner) <= bytesToNumberLE(b.inner);

/**
 * Refuses a pair that is out of order. The signer would sort the assets but not their amounts, and so exchange them.
 */
export function readPair(pair: TradingPair | undefined): [AssetId, AssetId] {
  const asset1 = readAsset(pair?.asset1);
  const asset2 = readAsset(pair?.asset2);
  if (asset1.equals(asset2)) throw refuse('A trade needs two different assets.');
  if (!inPairOrder(asset1, asset2)) throw refuse("The plan has a trading pair that is not in the chain's order.");
  return [asset1, asset2];
}

export function readAddress(address: Address | undefined): Address {
  if (address?.altBech32m) throw refuse('The plan gives an address as text (altBech32m), and must give its bytes.');
  return canonicalAddress(address);
}

export function ownIndex(key: ViewingKey, address: Address): AddressIndex | undefined {
  const index = addressIndexOf(key, address);
  if (index && !receivesAt(key, address)) {
    throw refuse("The plan has an altered copy of one of this wallet's addresses. What is sent there would be lost.");
  }
  return index;
}

/** The index of an address that must be the wallet's own. */
export function readOwnAddress(key: ViewingKey, address: Address | undefined, name: string): AddressIndex {
  const index = ownIndex(key, readAddress(address));
  if (!index) throw refuse(`The ${name} does not belong to this wallet.`);
  return index;
}
