import { addressParts, joinAddress, loadOfficial } from '@gloam/crypto-wasm';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { bech32mFullViewingKey } from '@penumbra-zone/bech32m/penumbrafullviewingkey';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { base58, bech32 } from '@scure/base';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalAddress, formatAddress, parseAddress } from './address.ts';
import { GloamError } from './errors.ts';
import { BOB, fvk } from './test-support/wallet.ts';

const TEXT = formatAddress(BOB);
const replaceAt = (i, character) => TEXT.slice(0, i) + character + TEXT.slice(i + 1);

test.each([
  ['as it is', TEXT],
  ['with spaces around it', ` \t${TEXT}\u00a0\n`],
  ['wrapped over lines', TEXT.replace(/.{40}/g, '$&\r\n  ')],
  ['with invisible break points', TEXT.replace(/.{40}/g, '$&\u200b\u00ad')],
  ['in capitals', TEXT.toUpperCase()],
  ['with one capital', `P${TEXT.slice(1)}`],
  ['in quotes, ending a sentence', `“${TEXT}”.`],
  ['in its compatible form', bech32CompatAddress(BOB)],
])('reads an address %s', (_, typed) => {
  expect(parseAddress(typed)).toEqual(BOB);
});

test('reads a transparent address as the official module does', async () => {
  const { address, encoding } = (await loadOfficial()).get_transparent_address(fvk.toBinary());
  expect(parseAddress(encoding).toBinary()).toEqual(address);
});

test.each([
  ['nothing', '  ', 'The address is missing.'],
  ['a cut-off address', TEXT.slice(0, 100), 'cut off: it has 100 characters, and should have 143'],
  ['a shortened address', `${TEXT.slice(0, 30)}…`, 'shortened'],
  ['two addresses', `${TEXT} ${TEXT}`, 'too long: it has 286'],
  ['a letter that addresses never hold', replaceAt(49, 'o'), 'typo at character 50'],
  ['a Cyrillic lookalike', replaceAt(49, 'а'), 'typo at character 50'],
  ['a Cosmos address', bech32.encode('osmo', bech32.toWords(new Uint8Array(20))), 'another chain ("osmo")'],
  ['an Ethereum address', `0x${'Ab'.repeat(20)}`, 'another chain (Ethereum'],
  ['a Bitcoin address', bech32.encode('bc', [0, ...bech32.toWords(new Uint8Array(20))]), 'another chain (Bitcoin)'],
  ['a Solana address', base58.encode(new Uint8Array(32).fill(7)), 'an address of another chain, not'],
  ['a transaction id', 'ab'.repeat(32), 'a transaction id'],
  ["a validator's key", bech32mIdentityKey({ ik: new Uint8Array(32) }), "a validator's identity key"],
  ['a viewing key', bech32mFullViewingKey(fvk), 'This is a viewing key, not a Penumbra address.'],
  ['other text', 'alice.eth', 'This is not a Penumbra address.'],
  ['a whole document', TEXT.repeat(10_000), 'far too long'],
])('names the cause when given %s', (_, typed, message) => {
  expect(() => parseAddress(typed)).toThrow(message);
});

test('calls any one wrong character a typo', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 9, max: 142 }),
      fc.constantFrom(...'qpzry9x8gf2tvdw0s3jn54khce6mua7lbio1'),
      (i, character) => {
        fc.pre(TEXT[i] !== character);
        expect(() => parseAddress(replaceAt(i, character))).toThrow('typo');
      },
    ),
  );
});

test('refuses arbitrary text with a coded error', () => {
  fc.assert(
    fc.property(fc.constantFrom('', 'penumbra1', 'tpenumbra1'), fc.string({ unit: 'binary' }), (start, rest) => {
      expect(() => parseAddress(start + rest)).toThrow(GloamError);
    }),
  );
});

test('takes a message in one form, but not in two', () => {
  expect(canonicalAddress(BOB)).toEqual(BOB);
  expect(canonicalAddress(new Address({ altBech32m: TEXT }))).toEqual(BOB);
  expect(() => canonicalAddress(new Address({ inner: BOB.inner, altBech32m: TEXT }))).toThrow('two forms');
  expect(() => canonicalAddress(new Address({ inner: BOB.inner.slice(1) }))).toThrow('not a valid');
});

test('refuses a well-spelt address whose key is not a point of the group', () => {
  const transmissionKey = Uint8Array.of(1, ...new Uint8Array(31));
  expect(() => parseAddress(formatAddress(joinAddress({ ...addressParts(BOB), transmissionKey })))).toThrow(
    'not a valid',
  );
});
