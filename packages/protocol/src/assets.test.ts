import { loadOfficial } from '@gloam/crypto-wasm';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { ShieldedPoolService } from '@penumbra-zone/protobuf';
import { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { AssetMetadataByIdResponse } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { describe, expect, test } from 'vitest';
import { haveVectors, recordedReplies, recordedWallets } from '../../../test-support/vectors.ts';
import { toAmount } from './amount.ts';
import { bundledRegistry } from './registry/bundled.ts';
import { assetCatalog } from './registry/catalog.ts';
import {
  canonicalAssetId,
  formatValue,
  formatValueView,
  metadataOfDenom,
  STAKING_TOKEN_ID,
  viewValue,
  withSymbol,
} from './assets.ts';

const USDC = 'transfer/channel-2/uusdc';
const catalogOn = (chainId, denoms) => assetCatalog({ registry: bundledRegistry(chainId), labels: [] }, denoms);
const idOf = denom => canonicalAssetId(new AssetId({ altBaseDenom: denom }));
const format = (amount, denom, { metadataOf }) =>
  formatValueView(viewValue({ amount: toAmount(amount), assetId: idOf(denom) }, metadataOf));

describe.skipIf(!haveVectors)('on the recorded chain', () => {
  test('derives the metadata that the node gives', () => {
    const given = recordedReplies(ShieldedPoolService, 'AssetMetadataById').flatMap(
      bytes => AssetMetadataByIdResponse.fromBinary(bytes).denomMetadata ?? [],
    );
    expect(given.length).toBeGreaterThan(5);
    for (const metadata of given) expect(metadataOfDenom(metadata.base).toJson()).toEqual(metadata.toJson());
  });

  test("gives the protocol's tokens the symbols that the official module gives them", async () => {
    const official = await loadOfficial();
    const denoms = recordedWallets().flatMap(wallet => wallet.balances.flatMap(({ denom }) => denom ?? []));
    expect(denoms.length).toBeGreaterThan(10);
    for (const metadata of denoms.filter(denom => denom !== 'upenumbra').map(metadataOfDenom)) {
      const theirs = Metadata.fromBinary(official.customize_symbol(metadata.toBinary()));
      expect(withSymbol(metadata).toJson()).toEqual(theirs.toJson());
    }
  });
});

test('reads each form of an asset id, and refuses one that is ambiguous or malformed', () => {
  const altBech32m = bech32mAssetId(STAKING_TOKEN_ID);
  for (const id of [STAKING_TOKEN_ID, { altBech32m }, { altBaseDenom: 'upenumbra' }]) {
    expect(canonicalAssetId(new AssetId(id))).toEqual(STAKING_TOKEN_ID);
  }
  for (const id of [
    {},
    { inner: STAKING_TOKEN_ID.inner, altBaseDenom: 'ugm' },
    { altBech32m, altBaseDenom: 'ugm' },
    { altBech32m: 'passet1' },
    { inner: new Uint8Array(32).fill(255) },
  ]) {
    expect(() => canonicalAssetId(new AssetId(id))).toThrow(expect.objectContaining({ code: 'invalid_argument' }));
  }
});

test("names mainnet's assets from the bundled registry, and only on mainnet", () => {
  const mainnet = catalogOn('penumbra-1', [USDC]);
  expect(format(1_500_000n, USDC, mainnet)).toBe('1.5 USDC.n');
  expect(mainnet.metadataOf(STAKING_TOKEN_ID)).toBeInstanceOf(Metadata);
  expect(mainnet.all.filter(({ base }) => base === USDC)).toHaveLength(1);
  for (const chainId of ['elsewhere', 'penumbra-1-0123abcd', 'constructor']) {
    expect(format(1_500_000n, USDC, catalogOn(chainId, [USDC]))).toBe(`1500000 base units of ${USDC}`);
  }
});

test('formats values in display units', () => {
  const delegation = `udelegation_penumbravalid1${'q'.repeat(58)}`;
  const catalog = catalogOn('elsewhere', ['ugm', 'wtest_usd', delegation, 'transfer/channel-0/\u202eMU']);
  expect(format(4_200_000n, 'upenumbra', catalog)).toBe('4.2 UM');
  expect(format(1n, 'ugm', catalog)).toBe('0.000001 gm');
  expect(format(10n ** 30n + 1n, 'wtest_usd', catalog)).toBe('1000000000000.000000000000000001 test_usd');
  expect(format(2_000_000n, delegation, catalog)).toBe('2 delUM(qqqqqqqq…)');
  expect(format(7n, 'transfer/channel-0/\u202eMU', catalog)).toBe('7 base units of transfer/channel-0/�MU');
  expect(format(7n, 'ugn', catalog)).toBe(`7 base units of unknown asset ${bech32mAssetId(idOf('ugn'))}`);
});

test('falls back to base units when the display unit has no exponent', () => {
  const metadata = new Metadata({ base: 'ufoo', display: 'foo', symbol: 'FOO' });
  expect(formatValue({ amount: 5n, assetId: idOf('ufoo'), metadata })).toBe('5 base units of ufoo');
});
