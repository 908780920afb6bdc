import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { expect, it } from 'vitest';
import { toAmount } from '../amount.ts';
import { assetKey, metadataOfDenom } from '../assets.ts';
import { bundledRegistry } from '../registry/bundled.ts';
import { numerairesOf } from '../registry/numeraires.ts';
import { pricesIn, worthAt } from './prices.ts';

const idOf = denom => metadataOfDenom(denom).penumbraAssetId;
const tradingPair = { asset1: idOf('ugm'), asset2: idOf('wtest_usd') };
const [GM, USD] = Object.values(tradingPair).map(assetKey);

function pricesOf(amounts, numeraires = [USD]) {
  const fields = Object.entries(amounts).map(([name, amount]) => [name, toAmount(amount)]);
  return pricesIn(
    new BatchSwapOutputData({ tradingPair, height: 9n, ...Object.fromEntries(fields) }),
    new Set(numeraires),
  );
}

it('prices only the part of a batch that was filled', () => {
  expect(pricesOf({ delta1: 5000n, unfilled1: 2000n, lambda2: 1000n })).toEqual([
    { asset: GM, numeraire: USD, volume: 3000n, worth: 1000n, height: 9n },
  ]);
});

it('weighs the two directions of a batch by their volumes', () => {
  const [price] = pricesOf({ delta1: 1000n, lambda2: 1900n, delta2: 6300n, lambda1: 3000n });
  expect(worthAt(price, 1000n)).toBe(2050n);
});

it('prices each side of the pair in the other if both are numeraires, and neither if none is', () => {
  const batch = { delta1: 1000n, lambda2: 4000n };
  expect(pricesOf(batch, [GM, USD]).map(price => worthAt(price, 100n))).toEqual([400n, 25n]);
  expect(pricesOf(batch, [])).toEqual([]);
});

it.each([
  ['was not filled', { delta1: 5000n, unfilled1: 5000n }],
  ['is so small that rounding sets its price', { delta1: 3n, lambda2: 1n }],
  ['returns more than it was given', { delta1: 1000n, unfilled1: 5000n, lambda2: 1000n }],
])('takes no price from a batch that %s', (_name, amounts) => expect(pricesOf(amounts)).toEqual([]));

it('loses no digit of an amount that a float could not hold', () => {
  const [price] = pricesOf({ delta1: 3_000_000n, lambda2: 10n ** 18n });
  expect(worthAt(price, 3n * 10n ** 24n + 3n)).toBe(10n ** 36n + 10n ** 12n);
});

it("takes a known chain's numeraires from the registry, and gives any other those of test chains", () => {
  expect(numerairesOf(bundledRegistry('penumbra-1')).map(({ symbol }) => symbol)).toEqual(['USDC.inj', 'USDC.n']);
  for (const chainId of ['gloam-devnet', 'penumbra-1-abcd1234']) {
    expect(numerairesOf(bundledRegistry(chainId)).map(({ display }) => display)).toEqual(['penumbra', 'test_usd']);
  }
});
