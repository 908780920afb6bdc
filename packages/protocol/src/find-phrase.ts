// Finds a phrase in text that is not just a phrase. What it finds could be another wallet's, so the user must confirm it.
import { validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { parsePhrase, plainPhrase, splitPhrase, wordFor } from './phrase.ts';

/** So many words of the list may touch the phrase, as "secret" and "phrase" do. */
const SLACK = 4;
/** A second run this long is more likely the rest of a phrase with a typo in it. */
const SUSPECT_RUN = 6;

interface Token {
  word?: string;
  /** Whether a line or a punctuation mark ends just before it. */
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
  const size = [24, 12].find(length => run.length >= length && run.length <= length + SLACK);
  // A word too many, with no other text, is a slip.
  if (
    !size ||
    second.length >= SUSPECT_RUN ||
    !(run.length < tokens.length || run.some((token, i) => i > 0 && token.followsBreak))
  )
    return undefined;

  const start = tokens.indexOf(run[0]!);
  const windows = Array.from({ length: run.length - size + 1 }, (_, i) => ({
    phrase: run
      .slice(i, i + size)
      .map(({ word }) => word)
      .join(' '),
    edges: [i, i + size].filter(at => start + at === 0 || (tokens[start + at]?.followsBreak ?? true)).length,
  }));
  // One wrong window in 16 passes the checksum, so the best bounded ones alone are tried.
  const best = Math.max(...windows.map(({ edges }) => edges));
  const valid = windows.filter(({ phrase, edges }) => edges === best && validateMnemonic(phrase, wordlist));
  return valid.length === 1 ? valid[0]!.phrase : undefined;
}

/** As `parsePhrase`, but it also reads words that are cut to four letters, and a phrase among other text. */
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
