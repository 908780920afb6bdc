import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GloamError } from './errors.ts';
import { generatePhrase, parsePhrase, splitPhrase } from './phrase.ts';

// From the test vectors of BIP-39.
const PHRASE = 'ozone drill grab fiber curtain grace pudding thank cruise elder eight picnic';
const WORDS = PHRASE.split(' ');
const withWord = (position, word) => WORDS.with(position - 1, word).join(' ');

test.each([12, 24])('generates a fresh phrase of %i words that the official module takes', async length => {
  const phrase = generatePhrase(length);
  expect(phrase.split(' ')).toHaveLength(length);
  expect(parsePhrase(phrase)).toBe(phrase);
  expect(generatePhrase(length)).not.toBe(phrase);
  expect((await fullViewingKeyOf(phrase)).inner).toHaveLength(64);
});

test.each([
  ['capitals', PHRASE.toUpperCase()],
  ['line breaks', `${WORDS.join('\r\n')}\n`],
  ['tabs and doubled spaces', `  ${WORDS.join(' \t ')} `],
  ['non-breaking and zero-width spaces', `\ufeff${WORDS.join('\u00a0\u200b')}`],
  ['commas and quotes', JSON.stringify(WORDS)],
  ['a ligature and a soft hyphen', PHRASE.replace('fi', 'ﬁ').replace('curtain', 'cur\u00adtain')],
  ['numbering', WORDS.map((word, i) => `${i + 1}. ${word}`).join('\n')],
  ['numbering with no spaces', WORDS.map((word, i) => `${i + 1}${word}`).join('')],
  ['numbering from zero', WORDS.map((word, i) => `${i}) ${word}`).join(' ')],
  ['numbered lines', `1: ${WORDS.slice(0, 6).join(' ')}\n7: ${WORDS.slice(6).join(' ')}`],
  ['two numbered columns', [0, 1, 2, 3, 4, 5].map(i => `${i + 1}. ${WORDS[i]}\t${i + 7}. ${WORDS[i + 6]}`).join('\n')],
])('reads a phrase with %s', (_, text) => {
  expect(parsePhrase(text)).toBe(PHRASE);
});

test('splits part of a phrase', () => {
  expect(splitPhrase('7. Pudding, 8. thank')).toEqual(['pudding', 'thank']);
});

test.each([
  [4, 'fibre', 'fiber'],
  [5, 'crutain', 'curtain'],
  [7, 'pudd', 'pudding'],
  [1, '0zone', 'ozone'],
  [12, 'picknick', 'picnic'],
])('names word %i when it is typed as %s, and suggests %s', (position, typed, meant) => {
  expect(() => parsePhrase(withWord(position, typed))).toThrow(
    expect.objectContaining({ position, suggestions: expect.arrayContaining([meant]) }),
  );
  expect(() => parsePhrase(withWord(position, typed))).toThrow(new RegExp(`^Word ${position} .*"${meant}"`));
});

test.each([
  ['nothing', ' \n', 'Enter a recovery phrase'],
  ['a missing word', WORDS.slice(1).join(' '), 'but this has 11'],
  ['two words run together', PHRASE.replace('grab fiber', 'grabfiber'), 'Word 3 is not'],
  ['a word like no other', withWord(2, 'xqxqxqxq'), 'Word 2 is not a recovery phrase word. Check its spelling.'],
  ['words out of order', [WORDS[1], WORDS[0], ...WORDS.slice(2)].join(' '), 'checksum'],
  ['a whole document', PHRASE.repeat(1000), 'far too long'],
])('names the cause when given %s', (_, text, message) => {
  expect(() => parsePhrase(text)).toThrow(message);
});

test('refuses arbitrary text with a coded error', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), text => void expect(() => parsePhrase(text)).toThrow(GloamError)),
  );
});
