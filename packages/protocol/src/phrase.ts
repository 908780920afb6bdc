import { generateMnemonic, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { GloamError } from './errors.ts';
import { plainDigits } from './typed-text.ts';

const MAX_TEXT_LENGTH = 4096;
const MAX_SUGGESTIONS = 3;
/** BIP-39 chose its words so that their first four letters tell them apart. */
const UNIQUE_PREFIX_LENGTH = 4;

/** A word that is not in the BIP-39 list. */
class WrongWord extends GloamError {
  override name = 'WrongWord';
  /** Counted from 1. */
  readonly position: number;
  readonly suggestions: string[];

  constructor(position: number, suggestions: string[]) {
    const choices = new Intl.ListFormat('en', { type: 'disjunction' }).format(suggestions.map(word => `"${word}"`));
    super(
      'invalid_argument',
      `Word ${position} is not a recovery phrase word. ${choices ? `Did you mean ${choices}?` : 'Check its spelling.'}`,
    );
    this.position = position;
    this.suggestions = suggestions;
  }
}

export const generatePhrase = (words: 12 | 24 = 12): string => generateMnemonic(wordlist, (words / 3) * 32);

/** How many letters must be added, dropped, changed or swapped (the optimal string alignment distance). */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  function at(i: number, j: number): number {
    if (i === 0) return j;
    if (j === 0) return i;
    return rows[i]?.[j] ?? Infinity;
  }
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = [];
    rows[i] = row;
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? at(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return at(a.length, b.length);
}

function suggestionsFor(typed: string): string[] {
  const prefix = typed.slice(0, UNIQUE_PREFIX_LENGTH);
  const distanceTo = (word: string) => {
    if (prefix.length === UNIQUE_PREFIX_LENGTH && word.startsWith(prefix)) return 0;
    return Math.abs(word.length - typed.length) > 2 ? Infinity : editDistance(typed, word);
  };
  return wordlist
    .map(word => ({ word, distance: distanceTo(word) }))
    .filter(({ distance }) => distance <= 2)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ word }) => word);
}

/**
 * Removes a caption that precedes every number, as in "Word 1: organ". It may be a BIP-39 word itself, as "word" is.
 */
function withoutCaptions(plain: string): string {
  const caption = /(\p{Letter}+)[\s#№.]*0?1(?!\d)/u.exec(plain)?.[1];
  const beforeNumber = new RegExp(`(?<!\\p{Letter})${caption}(?=[\\s#№.]*\\d)`, 'gu');
  const isCaption = caption && (plain.match(beforeNumber)?.length ?? 0) >= 12;
  return isCaption ? withoutCaptions(plain.replace(beforeNumber, '')) : plain;
}

export function plainPhrase(text: string): string {
  if (text.length > MAX_TEXT_LENGTH) {
    throw new GloamError('invalid_argument', 'This is far too long to be a recovery phrase.');
  }
  const lower = plainDigits(text.normalize('NFKD')).toLowerCase();
  return withoutCaptions(lower.replace(/[\p{Mark}\u00ad]/gu, ''));
}

/** The BIP-39 word that `typed` spells in full, or abbreviates to at least four letters. */
export const wordFor = (typed: string): string | undefined =>
  wordlist.find(word => (typed.length < UNIQUE_PREFIX_LENGTH ? word === typed : word.startsWith(typed)));

/** The words of typed or pasted text, in lower case and without numbering. They need not make a whole phrase. */
export function splitPhrase(text: string): string[] {
  const plain = plainPhrase(text);
  const words = plain.match(/\p{Letter}+/gu) ?? [];
  const numbers = (plain.match(/\d+/g) ?? []).map(Number);
  if (numbers.length !== words.length) {
    // The words are not numbered, so a digit next to letters is a typo in that word.
    return (plain.match(/[\p{Letter}\d]+/gu) ?? []).filter(token => /\D/.test(token));
  }
  // A grid that is numbered down its columns gets copied along its rows, so the numbers give the order.
  const byNumber = words.flatMap((_, i) => words[numbers.indexOf(i + 1)] ?? []);
  return byNumber.length === words.length ? byNumber : words;
}

/** A typed or pasted phrase in its canonical spelling, which is the one that keys are derived from. */
export function parsePhrase(text: string): string {
  const words = splitPhrase(text);
  if (words.length === 0) throw new GloamError('invalid_argument', 'Enter a recovery phrase of 12 or 24 words.');
  // Report a wrong word before a wrong count, because a missing or stray space causes both.
  for (const [i, word] of words.entries()) {
    if (words.length > 1 && !wordlist.includes(word)) throw new WrongWord(i + 1, suggestionsFor(word));
  }
  if (words.length !== 12 && words.length !== 24) {
    throw new GloamError('invalid_argument', `A recovery phrase has 12 or 24 words, but this has ${words.length}.`);
  }
  const phrase = words.join(' ');
  if (!validateMnemonic(phrase, wordlist)) {
    throw new GloamError(
      'invalid_argument',
      'These words fail the checksum of a recovery phrase. Check that each is the right word, in the right order.',
    );
  }
  return phrase;
}
