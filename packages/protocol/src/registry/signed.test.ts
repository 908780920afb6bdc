import { expect, it } from 'vitest';
import { publishedAsset, signedRegistry, TEST_PUBLIC_KEY } from '../../../../test-support/signed-registry.ts';
import { isSignedBy, LIVE_REGISTRY, MAX_REGISTRY_BYTES, readSignedRegistry } from './signed.ts';

const FOO = publishedAsset('transfer/channel-77/ufoo', 'FÖÖ', 6);
const read = files =>
  readSignedRegistry(files, { chainId: 'penumbra-1', publicKey: TEST_PUBLIC_KEY, date: '2027-01-01' });
const [registry, signature] = signedRegistry({ assets: [FOO] });

it("accepts the keepers' signature of version 13.4.0, and no change to what it signs", () => {
  const real = {
    format: 'penumbrafi-registry-sig/1',
    chainId: 'penumbra-1',
    version: '13.4.0',
    sha256: '7f51e05bfe9416b4f8aecbd76be450fd3c9f8b9bbfd667bfcaa8a6470515e9aa',
    signature: 'o1jRQ/4Pv8stR/pT9kkRjj8URZHKw0/4w2YOGvC0wUOdHM+pa7lV1TiWUyUgTEx6URvqpfDmtF0JirAmAierBg==',
  };
  expect(isSignedBy(LIVE_REGISTRY.publicKey, real)).toBe(true);
  expect(isSignedBy(TEST_PUBLIC_KEY, real)).toBe(false);
  for (const [field, value] of Object.entries(real)) {
    expect(isSignedBy(LIVE_REGISTRY.publicKey, { ...real, [field]: `A${value.slice(1)}` })).toBe(false);
  }
});

it.each([
  ['with a byte order mark', text => Buffer.from(`\ufeff${text}`)],
  ['in UTF-16', text => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ["with Windows' line ends", text => Buffer.from(`${text}\n`.replaceAll('\n', '\r\n'))],
  ['on one line', text => Buffer.from(JSON.stringify(JSON.parse(text)))],
  ['indented with tabs', text => Buffer.from(JSON.stringify(JSON.parse(text), null, '\t'))],
])('reads a signature that was saved %s, in either order, and refuses a registry that was', (_, save) => {
  expect(() => read([save(registry.toString()), signature])).toThrow('Download both files again');
  const files = [registry, save(signature.toString())];
  for (const given of [files, files.toReversed()]) {
    expect(read(given)).toMatchObject({ version: '99.0.0', source: 'signed', assets: [{ symbol: 'FÖÖ' }] });
  }
});

it.each([
  ["a stranger's signature", signedRegistry({ seed: 2 }), "not that of the registry's keepers"],
  ['a changed exponent', [Buffer.from(`${registry}`.replace(': 6', ': 0')), signature], 'not the one that was signed'],
  ['a file that is cut short', [registry.subarray(0, 99), signature], 'not the one that was signed'],
  ["another chain's registry", signedRegistry({ chainId: 'other-1' }), 'of other-1, not of penumbra-1'],
  [
    "an id that is not its denomination's hash",
    signedRegistry({ assets: [FOO, publishedAsset('ubar', 'BAR', 6, 'upenumbra')] }),
    'gives BAR an id that is not',
  ],
  ['more decimals than an amount has', signedRegistry({ assets: [publishedAsset('u', 'U', 39)] }), 'exponent'],
  ['the registry alone', [registry], 'two files together: penumbra-1.json and penumbra-1.json.sig'],
  ['the signature alone', [signature], 'two files together'],
  ['a huge file', [new Uint8Array(MAX_REGISTRY_BYTES + 1), signature], 'at most 8 MiB'],
])('refuses %s', (_, files, reason) => expect(() => read(files)).toThrow(reason));
