import { formatValue } from '../assets.ts';
import type { Entry } from './entry.ts';

/** Without case, accents or the forms that keyboards differ in. */
const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\p{Mark}\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/[‘’]/g, "'")
    .toLowerCase();

const addressesOf = ({ recipients, returnAddress }: Entry): string[] =>
  recipients.map(({ address }) => address).concat(returnAddress ?? []);

const folded = new WeakMap<Entry, string>();

function wordsOf(entry: Entry): string {
  const words = folded.get(entry) ?? fold([entry.text, entry.memo, ...entry.changes.map(formatValue)].join(' '));
  folded.set(entry, words);
  return words;
}

/** An id or an address matches only from its start, and from six characters on: any short word is somewhere inside one. */
const startsAnId = (entry: Entry, word: string): boolean =>
  word.length >= 6 && [entry.transactionId, ...addressesOf(entry)].some(id => id?.startsWith(word));

/** The entries that have every word of `query`: in their text, memo, amounts, block, id, addresses or contacts. */
export function search(entries: Entry[], query: string, contacts: ReadonlyMap<string, string>): Entry[] {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return entries;
  const names = new Map([...contacts].map(([address, name]) => [address, fold(name)]));
  return entries.filter(entry =>
    words.every(
      word =>
        wordsOf(entry).includes(word) ||
        word.replace(/,/g, '') === String(entry.height) ||
        startsAnId(entry, word) ||
        addressesOf(entry).some(address => names.get(address)?.includes(word)),
    ),
  );
}
