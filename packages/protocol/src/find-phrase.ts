// Finds a recovery phrase inside other text. The match could be another wallet's phrase, so the user must confirm it.
import { validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { parsePhrase, plainPhrase, splitPhrase, wordFor } from './phrase.ts';

/**
 * How many extra BIP-39 words may adjoin the phrase. A caption can contain some: "secret" and "phrase" are on the list.
 */
const MAX_EXTRA_WORDS = 4;
/** A second run of BIP-39 words this long is probably the rest of a phrase that a typo has split in two. */
const SUSPECT_RUN = 6;

interface Token {
  word?: string;
  /** Whether anything but spaces, such as a line break or punctuation, comes directly before the word. */
  followsBreak: boolean;
}

function tokensOf(text: string): Token[] {
  const plain = plainPhrase(text);
  return Array.from(plain.matchAll(/(\P{Letter}*)(\p{Letter}+)/gu), ([, before = '', typed = '']) => ({
    word: wordFor(typed),
    followsBreak: /[^ ]/.test(before),
  }));
}

function findIn(tokens: Token[]): string | undefined {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token.word) runs.at(-1)!.push(token);
    else runs.push([]);
  }
  const [run = [], second = []] = runs.sort((a, b) => b.length - a.length);
  const size = [24, 12].find(length => run.length >= length && run.length <= length + MAX_EXTRA_WORDS);
  if (!size || second.length >= SUSPECT_RUN) return undefined;
  // Extra words with no other text or punctuation around them are a typing mistake, not a caption.
  const hasOtherText = run.length < tokens.length || run.some((token, i) => i > 0 && token.followsBreak);
  if (!hasOtherText) return undefined;

  const start = tokens.indexOf(run[0]!);
  const windows = Array.from({ length: run.length - size + 1 }, (_, i) => ({
    phrase: run
      .slice(i, i + size)
      .map(({ word }) => word)
      .join(' '),
    edges: [i, i + size].filter(at => start + at === 0 || (tokens[start + at]?.followsBreak ?? true)).length,
  }));
  // One wrong window in 16 passes the checksum, so only the windows with the most ends at a break are tried.
  const best = Math.max(...windows.map(({ edges }) => edges));
  const valid = windows.filter(({ phrase, edges }) => edges === best && validateMnemonic(phrase, wordlist));
  return valid.length === 1 ? valid[0]!.phrase : undefined;
}

/** Like `parsePhrase`, but also accepts words shortened to four letters, and a phrase surrounded by other text. */
export function findPhrase(text: string): { phrase: string; needsConfirming: boolean } {
  try {
    return { phrase: parsePhrase(text), needsConfirming: false };
  } catch (error) {
    const words = splitPhrase(text).map(wordFor);
    const isWhole = words.every(Boolean) && [12, 24].includes(words.length);
    const phrase = isWhole ? parsePhrase(words.join(' ')) : findIn(tokensOf(text));
    if (!phrase) throw error;
    return { phrase, needsConfirming: true };
  }
}
