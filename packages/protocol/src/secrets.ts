// Stops text that contains a secret from leaving the wallet. The check matches patterns and never compares with the
// wallet's own secrets, so its result reveals nothing to a site.
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { GloamError } from './errors.ts';
import { fold } from './typed-text.ts';

/**
 * With this many words of a phrase, the rest can be guessed. Ordinary text rarely has so many BIP-39 words in a row,
 * since common words such as "the" are not on the list.
 */
const PHRASE_RUN = 10;
const KEYS = { penumbraspendkey1: 'a secret spend key', penumbrafullviewingkey1: 'a viewing key' };
const PREFIXES = new Map(wordlist.map(word => [word.slice(0, 4), word]));

function secretIn(text: string): string | undefined {
  const plain = fold(text);
  const key = Object.entries(KEYS).find(([start]) => new RegExp(`${start}\\w{20}`).test(plain.replace(/\s/g, '')));
  if (key) return key[1];
  const run = new Set<string>();
  for (const typed of plain.match(/\p{Letter}+/gu) ?? []) {
    const isPhraseWord = PREFIXES.get(typed.slice(0, 4))?.startsWith(typed);
    if (isPhraseWord) run.add(typed);
    else run.clear();
    if (run.size >= PHRASE_RUN) return 'a recovery phrase';
  }
  return undefined;
}

/** Throws if any string in `value`, at any depth, looks like a secret. The error never includes the string. */
export function refuseSecrets(value: unknown): void {
  if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value))
    Object.values(value).forEach(refuseSecrets);
  const secret = typeof value === 'string' && value.length > 30 && secretIn(value);
  if (secret) {
    throw new GloamError(
      'invalid_argument',
      `This text has what looks like ${secret}, which Gloam never sends. Take it out.`,
    );
  }
}
