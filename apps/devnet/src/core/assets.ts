// The DEX's in-memory types for assets, pairs and values, and conversions to and from their protobuf messages.
import { assetIdBytes, type Element, identity, multiplyVariableTime } from '@gloam/crypto-wasm';
import { toAmount } from '@gloam/protocol';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { AssetId, Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { TradingPair } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { STAKING_ASSET_ID } from './denoms.ts';
import { messageOf } from '../message-of.ts';
import { present } from './fields.ts';
import { Rejection } from './rejection.ts';
import { valueGenerator } from './signatures.ts';

/** An asset id as a number, since the chain orders ids as numbers. */
export type Asset = bigint;

/** The smaller id first. */
export type Pair = readonly [Asset, Asset];

export interface AssetAmount {
  asset: Asset;
  amount: bigint;
}

export const STAKING: Asset = bytesToNumberLE(STAKING_ASSET_ID);

export function ascending<T extends bigint | number | string>(a: T, b: T): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

/** Throws a `Rejection` for a malformed id. */
export function assetOf(id: AssetId | undefined): Asset {
  try {
    return bytesToNumberLE(assetIdBytes(id));
  } catch (error) {
    throw new Rejection(messageOf(error));
  }
}

export const assetMessage = (asset: Asset): AssetId => new AssetId({ inner: numberToBytesLE(asset, 32) });

export const assetText = (asset: Asset): string => bech32mAssetId(assetMessage(asset));

export const valueMessage = ({ asset, amount }: AssetAmount): Value =>
  new Value({ assetId: assetMessage(asset), amount: toAmount(amount) });

export const pairBetween = (a: Asset, b: Asset): Pair => (a < b ? [a, b] : [b, a]);

/** The chain sorts a pair that is out of order, but not the amounts that come with it. */
export const pairOf = ({ asset1, asset2 }: TradingPair): Pair =>
  pairBetween(
    assetOf(present(asset1, 'missing trading pair asset1')),
    assetOf(present(asset2, 'missing trading pair asset2')),
  );

export const pairMessage = ([first, second]: Pair): TradingPair =>
  new TradingPair({ asset1: assetMessage(first), asset2: assetMessage(second) });

/** The balance commitment, with no blinding, to amounts that may be negative. */
export const commitInClear = (amounts: readonly AssetAmount[]): Element =>
  amounts.reduce(
    (sum, { asset, amount }) => sum.add(multiplyVariableTime(valueGenerator(assetMessage(asset).inner), amount)),
    identity,
  );
