// A registry in the form that its keepers publish, signed with a key of the tests' own.
import { createHash, createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { assetIdOf } from '@gloam/crypto-wasm';

const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');
const keyOf = seed =>
  createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, Buffer.alloc(32, seed)]), format: 'der', type: 'pkcs8' });

export const TEST_PUBLIC_KEY = createPublicKey(keyOf(1))
  .export({ format: 'der', type: 'spki' })
  .subarray(-32)
  .toString('base64');

export const publishedAsset = (base, symbol, exponent, id = base) => ({
  base,
  symbol,
  display: symbol.toLowerCase(),
  denomUnits: [{ denom: base }, { denom: symbol.toLowerCase(), exponent }],
  penumbraAssetId: { inner: Buffer.from(assetIdOf(id)).toString('base64') },
});

export const publishedChannel = (channelId, chainId, addressPrefix, more = {}) => ({
  channelId,
  chainId,
  addressPrefix,
  displayName: chainId,
  status: 'active',
  ...more,
});

/** The two files' bytes. Any `seed` but 1 signs with a stranger's key. */
export function signedRegistry({ version = '99.0.0', chainId = 'penumbra-1', assets = [], channels = [], seed = 1 }) {
  const assetById = Object.fromEntries(assets.map(asset => [asset.penumbraAssetId.inner, asset]));
  const numeraires = Object.keys(assetById).slice(0, 1);
  const registry = Buffer.from(JSON.stringify({ chainId, ibcConnections: channels, assetById, numeraires }, null, 2));
  const sha256 = createHash('sha256').update(registry).digest('hex');
  const fields = { format: 'penumbrafi-registry-sig/1', chainId, version, sha256 };
  const signature = sign(null, Buffer.from(`${Object.values(fields).join('\n')}\n`), keyOf(seed)).toString('base64');
  return [registry, Buffer.from(JSON.stringify({ ...fields, signature }))];
}
