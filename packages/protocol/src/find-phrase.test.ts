import { entropyToMnemonic, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GloamError } from './errors.ts';
import { findPhrase } from './find-phrase.ts';
import { parsePhrase } from './phrase.ts';
// From the test vectors of BIP-39.
const PHRASE = 'ozone drill grab fiber curtain grace pudding thank cruise elder eight picnic';
const WORDS = PHRASE.split(' ');
const captioned = (words, caption) => words.map((word, i) => `${caption}${i + 1}: ${word}`).join('\n');

test('a caption before each number is not part of the phrase, though "word" is on the list', () => {
  const entropy = fc.oneof(...[16, 32].map(length => fc.uint8Array({ minLength: length, maxLength: length })));
  fc.assert(
    fc.property(entropy, fc.constantFrom('Word ', 'word #', 'Seed word ', 'Wort ', ''), (bytes, caption) => {
      const phrase = entropyToMnemonic(bytes, wordlist);
      expect(findPhrase(captioned(phrase.split(' '), caption))).toEqual({ phrase, needsConfirming: false });
    }),
    { seed: 16, numRuns: 300 },
  );
  const [last] = wordlist.filter(word => validateMnemonic(`${'word '.repeat(11)}${word}`, wordlist));
  const words = [...Array(11).fill('word'), last];
  for (const caption of ['Word ', '']) expect(parsePhrase(captioned(words, caption))).toBe(words.join(' '));
});

test.each([
  ['four letters of each word', WORDS.map(word => word.slice(0, 4).toUpperCase()).join(' ')],
  ['a heading and a warning', `Your secret recovery phrase:\n${PHRASE}\nNever share these words with anyone.`],
  ['words of the list on either side', `secret phrase: ${PHRASE}. keep safe`],
  [
    'a numbered list under a heading',
    `Recovery phrase (12 words)\n${WORDS.map((word, i) => `${i + 1}. ${word}`).join('\n')}\nCopy to clipboard`,
  ],
  ["pcli's configuration", `[custody]\nbackend = "SoftKms"\nseed_phrase = "${PHRASE}"`],
])('finds a phrase with %s, for the user to confirm', (_, text) => {
  expect(findPhrase(text)).toEqual({ phrase: PHRASE, needsConfirming: true });
});

test('never makes a shorter phrase of a longer one with a slip in it', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 32, maxLength: 32 }),
      fc.nat(23),
      fc.constantFrom(['xqxq'], []),
      (bytes, at, slip) => {
        const words = entropyToMnemonic(bytes, wordlist)
          .split(' ')
          .toSpliced(at, 1, ...slip);
        expect(() => findPhrase(words.join(' '))).toThrow(GloamError);
      },
    ),
    { seed: 16, numRuns: 300 },
  );
  expect(() => findPhrase(`${PHRASE} zoo`)).toThrow('this has 13');
});
