import { assetIdOf } from '@gloam/crypto-wasm';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { toAmount } from '../../amount.ts';
import { assetKey, type MetadataLookup, metadataOfDenom, STAKING_TOKEN_ID, withSymbol } from '../../assets.ts';

/** What an action brings to its transaction's balance or, if negative, takes from it. */
export interface Flow {
  amount: bigint;
  assetId: AssetId;
  /** The base denomination, if the action spells it out. The wallet may never have seen it. */
  denom?: string;
  /** Set on what a swap puts by for its claim. */
  isFee?: boolean;
}

export const token = (amount: bigint, denom: string): Flow => ({
  amount,
  assetId: new AssetId({ inner: assetIdOf(denom) }),
  denom,
});

export const stake = (amount: bigint): Flow => ({ amount, assetId: STAKING_TOKEN_ID });

export const taking = (flow: Flow): Flow => ({ ...flow, amount: -flow.amount });

/** As in other wallets, the staking token is left unnamed. */
export const feeOf = ({ amount, assetId }: Flow): Fee =>
  new Fee({ amount: toAmount(amount), assetId: assetId.equals(STAKING_TOKEN_ID) ? undefined : assetId });

/** A lookup that also knows the assets that `flows` spell out. */
export function namingFlows(metadataOf: MetadataLookup, flows: readonly Flow[]): MetadataLookup {
  const denoms = new Map(flows.flatMap(({ assetId, denom }) => (denom ? [[assetKey(assetId), denom]] : [])));
  return assetId => {
    const denom = denoms.get(assetKey(assetId));
    return metadataOf(assetId) ?? (denom ? withSymbol(metadataOfDenom(denom)) : undefined);
  };
}
