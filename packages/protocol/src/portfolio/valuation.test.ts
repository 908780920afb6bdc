import { toAmount } from '../amount.ts';
import { metadataOfDenom } from '../assets.ts';
import { ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { expect, it } from 'vitest';
import { valuationOf } from './valuation.ts';

function holding(denom, amount, worths = {}) {
  const equivalentValues = Object.entries(worths).map(([base, worth]) => ({
    numeraire: metadataOfDenom(base),
    equivalentAmount: toAmount(worth),
  }));
  const asset = metadataOfDenom(denom);
  return {
    asset,
    amount,
    view: new ValueView({ valueView: { case: 'knownAssetId', value: { metadata: asset, equivalentValues } } }),
  };
}

function valued(...holdings) {
  const { numeraire, worthOf } = valuationOf(holdings);
  return [numeraire.base, ...holdings.map(worthOf)];
}

it('values in what UM is priced in, through UM where it must', () => {
  const um = holding('upenumbra', 100n, { usd: 250n });
  const others = [holding('stake', 9n, { upenumbra: 10n }), holding('usd', 7n), holding('ugm', 5n)];
  expect(valued(um, ...others)).toEqual(['usd', 250n, 25n, 7n, undefined]);
});

it('values in UM when UM has no price', () => {
  const others = [holding('ugn', 1n, { usd: 3n }), holding('ugm', 5n, { upenumbra: 10n })];
  expect(valued(holding('upenumbra', 100n), ...others)).toEqual(['upenumbra', 100n, undefined, 10n]);
});
