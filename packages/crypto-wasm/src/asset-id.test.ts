import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assetIdBytes, assetIdOf } from './asset-id.ts';
import { loadOfficial } from './official/load.ts';

describe('an asset id', () => {
  it("equals the official module's for any denomination", async () => {
    const official = await loadOfficial();
    fc.assert(
      fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), altBaseDenom => {
        const expected = AssetId.fromBinary(official.get_asset_id(new AssetId({ altBaseDenom }).toBinary()));
        expect(assetIdOf(altBaseDenom)).toEqual(expected.inner);
      }),
    );
  });

  it('is the same in each of its three forms', () => {
    const inner = assetIdOf('ugm');
    for (const form of [{ inner }, { altBaseDenom: 'ugm' }, { altBech32m: bech32mAssetId({ inner }) }]) {
      expect(assetIdBytes(new AssetId(form))).toEqual(inner);
    }
  });

  it.each([
    [{}, /missing/],
    [{ inner: assetIdOf('ugm'), altBaseDenom: 'ugn' }, /two forms/],
    [{ inner: new Uint8Array(31) }, /32-byte/],
    [{ inner: new Uint8Array(32).fill(255) }, /field element/],
    [{ altBech32m: 'passet1nonsense' }, /mistyped/],
  ])('is refused when malformed (%#)', (form, message) => {
    expect(() => assetIdBytes(new AssetId(form))).toThrow(message);
  });
});
