import { assetIdOf } from '@gloam/crypto-wasm';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { toAmount } from '../../amount.ts';
import { assetKey, type MetadataLookup, metadataOfDenom, STAKING_TOKEN_ID, withSymbol } from '../../assets.ts';

/** What an action adds to its transaction's value balance or, if negative, takes from it. */
export interface Flow {
  amount: bigint;
  assetId: AssetId;
  /** The base denomination, if the action states it. The wallet may never have seen this asset. */
  denom?: string;
  /** Set on the claim fee that a swap prepays. */
  isFee?: boolean;
}

export const tokenFlow = (amount: bigint, denom: string): Flow => ({
  amount,
  assetId: new AssetId({ inner: assetIdOf(denom) }),
  denom,
});

export const stakingTokenFlow = (amount: bigint): Flow => ({ amount, assetId: STAKING_TOKEN_ID });

export const negateFlow = (flow: Flow): Flow => ({ ...flow, amount: -flow.amount });

/** As in other wallets, a fee in the staking token omits the asset id. */
export const feeOf = ({ amount, assetId }: Flow): Fee =>
  new Fee({ amount: toAmount(amount), assetId: assetId.equals(STAKING_TOKEN_ID) ? undefined : assetId });

/** Extends a metadata lookup with the assets whose denominations `flows` state. */
export function withFlowDenoms(metadataOf: MetadataLookup, flows: readonly Flow[]): MetadataLookup {
  const denoms = new Map(flows.flatMap(({ assetId, denom }) => (denom ? [[assetKey(assetId), denom]] : [])));
  return assetId => {
    const denom = denoms.get(assetKey(assetId));
    return metadataOf(assetId) ?? (denom ? withSymbol(metadataOfDenom(denom)) : undefined);
  };
}
