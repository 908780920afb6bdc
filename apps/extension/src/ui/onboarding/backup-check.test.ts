import { expect, it } from 'vitest';
import { checkBackup } from './backup-check.ts';

// From the test vectors of BIP-39.
const WORDS = 'ozone drill grab fiber curtain grace pudding thank cruise elder eight picnic'.split(' ');
const NUMBERED = WORDS.map((word, i) => `${i + 1}.\u00a0${word.toUpperCase()},`).join('\r\n');
const check = typed => () =>
  checkBackup(
    WORDS,
    [1, 4, 11].map((place, i) => ({ place, typed: typed[i] })),
  );

it.each([
  ['the three words', ['drill', 'curtain', 'picnic']],
  ['untidy words', [' Drill\t', '5. CURTAIN,', '\u00a0picnic\n']],
  ['the whole phrase in the first box', [WORDS.join('  '), '', '']],
  ['the numbered phrase in the last box', ['drill', '', NUMBERED]],
  ['the phrase in every box', [NUMBERED, NUMBERED, NUMBERED]],
])('takes %s', (_, typed) => expect(check(typed)).not.toThrow());

it.each([
  ['nothing', ['', '', ''], 'Type word 2'],
  ['a wrong word', ['drill', 'grace', 'picnic'], 'That is not word 5'],
  ['two words in a box', ['drill grab', 'curtain', 'picnic'], 'word 2 has 2 words'],
  ['the phrase with a slip elsewhere', [WORDS.with(8, 'crush').join(' '), '', ''], 'That is not word 9'],
  ['the phrase beside a wrong word', [NUMBERED, 'grace', ''], 'That is not word 5'],
])('names the cause when given %s', (_, typed, message) => expect(check(typed)).toThrow(message));
