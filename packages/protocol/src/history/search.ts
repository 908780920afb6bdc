import { formatAmount } from '../amount.ts';
import { assetKey, formatValue, unitOf } from '../assets.ts';
import { fold, wholeNumberIn } from '../typed-text.ts';
import type { Entry, EntryKind } from './entry.ts';

/** Each part that is given must hold. Times are in milliseconds since 1970, and `until` is the first that is left out. */
export interface Filter {
  from?: number;
  until?: number;
  account?: number;
  /** As `assetKey` gives it. */
  asset?: string;
  kind?: EntryKind;
}

export function filter(entries: Entry[], { from, until, account, asset, kind }: Filter): Entry[] {
  if ([from, until, account, asset, kind].every(part => part === undefined)) return entries;
  const inRange = ({ time }: Entry) =>
    (from === undefined && until === undefined) ||
    (time && time.time >= (from ?? 0) && time.time < (until ?? Infinity));
  const touches = ({ changes }: Entry) =>
    (account === undefined && asset === undefined) ||
    changes.some(
      change => (account ?? change.account) === change.account && (!asset || assetKey(change.assetId) === asset),
    );
  return entries.filter(entry => inRange(entry) && (kind ?? entry.kind) === entry.kind && touches(entry));
}

const addressesOf = ({ recipients, returnAddress }: Entry): string[] =>
  recipients.map(({ address }) => address).concat(returnAddress ?? []);

const folded = new WeakMap<Entry, string>();

/** An amount is found as it is shown, and without its groups. */
function wordsOf(entry: Entry): string {
  const amounts = () =>
    [...entry.changes, ...entry.recipients.map(({ value }) => value)].flatMap(value => [
      formatValue(value),
      formatAmount(value.amount, unitOf(value).exponent),
    ]);
  const words = folded.get(entry) ?? fold([entry.text, entry.memo, ...amounts()].join(' '));
  folded.set(entry, words);
  return words;
}

/** An id or an address matches only from its start, and from six characters on: any short word is somewhere inside one. */
const startsAnId = (entry: Entry, word: string): boolean =>
  word.length >= 6 && [entry.transactionId, entry.claimId, ...addressesOf(entry)].some(id => id?.startsWith(word));

/** The entries that have every word of `query`: in their text, memo, note, amounts, block, id, addresses or contacts. */
export function search(
  entries: Entry[],
  query: string,
  contacts: ReadonlyMap<string, string>,
  notes: Readonly<Record<string, string>> = {},
): Entry[] {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return entries;
  const names = new Map([...contacts].map(([address, name]) => [address, fold(name)]));
  const tests = words.map(word => {
    const height = wholeNumberIn(word);
    return (entry: Entry) =>
      wordsOf(entry).includes(word) ||
      height === Number(entry.height) ||
      startsAnId(entry, word) ||
      (entry.key in notes && fold(notes[entry.key]!).includes(word)) ||
      addressesOf(entry).some(address => names.get(address)?.includes(word));
  });
  return entries.filter(entry => tests.every(test => test(entry)));
}
