import type { Metadata, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { BalancesResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { createGetter } from './create-getter.ts';

const known = (view?: ValueView) => (view?.valueView.case === 'knownAssetId' ? view.valueView.value : undefined);

export const getAmount = createGetter((view?: ValueView) => view?.valueView.value?.amount);

/** An amount's two 64-bit halves as one number. */
export const getBaseUnits = createGetter((amount?: Amount) => amount && (amount.hi << 64n) + amount.lo);

/** The id of the asset, whether or not the wallet knows its metadata. */
export const getAssetId = createGetter((view?: ValueView) =>
  view?.valueView.case === 'unknownAssetId' ? view.valueView.value.assetId : known(view)?.metadata?.penumbraAssetId,
);

export const getMetadata = createGetter((view?: ValueView) => known(view)?.metadata);

/** The value's worth in each numeraire for which the wallet has a price. */
export const getEquivalentValues = createGetter((view?: ValueView) => known(view)?.equivalentValues);

export const getSymbol = createGetter((metadata?: Metadata) => metadata?.symbol);

/** The number of decimal places of the display unit: 6 for UM. */
export const getDisplayExponent = createGetter((metadata?: Metadata) => {
  if (!metadata) return undefined;
  // Metadata need not list its base unit.
  if (metadata.base && metadata.display === metadata.base) return 0;
  return metadata.denomUnits.find(unit => unit.denom === metadata.display)?.exponent;
});

export const getBalanceView = createGetter((balance?: BalancesResponse) => balance?.balanceView);

export const getAccountAddress = createGetter((balance?: BalancesResponse) => balance?.accountAddress);
