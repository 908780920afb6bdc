import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { bech32mFullViewingKey } from '@penumbra-zone/bech32m/penumbrafullviewingkey';
import { bech32mSpendKey } from '@penumbra-zone/bech32m/penumbraspendkey';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GloamError } from './errors.ts';
import { formatViewingKey, parseTypedViewingKey } from './typed-viewing-key.ts';

// From the test vectors of BIP-39.
const PHRASE = 'ozone drill grab fiber curtain grace pudding thank cruise elder eight picnic';
const key = await fullViewingKeyOf(PHRASE);
const TEXT = bech32mFullViewingKey(key);

test('spells a key as the official library does', () => expect(formatViewingKey(key.inner)).toBe(TEXT));

test.each([
  ['as it is', TEXT],
  ['with spaces around it', `\ufeff \u00a0${TEXT}\t\r\n`],
  ['wrapped over lines', TEXT.replace(/.{40}/g, '$&\r\n  ')],
  ['in capitals', TEXT.toUpperCase()],
  ['with a first capital', `P${TEXT.slice(1)}`],
  ['in quotes', `“${TEXT}”.`],
  ["as a line of pcli's configuration", `full_viewing_key = "${TEXT}"\n`],
])('reads a key %s', (_, typed) => expect(parseTypedViewingKey(typed)).toEqual(key));

test.each([
  ['nothing', ' ', 'Enter a full viewing key'],
  ['a phrase', PHRASE, 'This is a recovery phrase, not'],
  ['an address', 'penumbra1q8lugrqv2pcruzqye3hy9j3f3hffulhv07gsd9j36qcy4', 'This is an address, not'],
  ['a spend key', bech32mSpendKey({ inner: new Uint8Array(32) }), 'This is a secret spend key, not'],
  ["another chain's key", 'zxviews1q0duytgcqqqqpqre26wkl45gvwwwd706xw608', "another chain's key"],
  ['a shortened key', `${TEXT.slice(0, 40)}…`, 'shortened'],
  ['a cut key', TEXT.slice(0, -2), 'cut off: it has 130 characters, and should have 132'],
  ['a key pasted twice', TEXT + TEXT, 'too long'],
  ['a letter that no key has', `${TEXT.slice(0, 49)}b${TEXT.slice(50)}`, 'typo at character 50'],
  ['a wrong letter', TEXT.slice(0, -1) + (TEXT.endsWith('q') ? 'p' : 'q'), 'checksum'],
  ['bytes that are no key', bech32mFullViewingKey({ inner: new Uint8Array(64).fill(255) }), 'no wallet has it'],
  ['a whole document', TEXT.repeat(100), 'far too long'],
])('names the cause when given %s', (_, typed, message) => expect(() => parseTypedViewingKey(typed)).toThrow(message));

test('refuses arbitrary text with a coded error', () => {
  const property = fc.property(fc.nat(TEXT.length - 1), fc.string({ unit: 'binary' }), (length, rest) => {
    expect(() => parseTypedViewingKey(`${TEXT.slice(0, length)}#${rest}`)).toThrow(GloamError);
  });
  fc.assert(property);
});
