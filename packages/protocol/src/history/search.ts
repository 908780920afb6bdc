import { formatAmount } from '../amount.ts';
import { assetKey, formatValue, unitOf } from '../assets.ts';
import { fold, wholeNumberIn } from '../typed-text.ts';
import type { Entry, EntryKind } from './entry.ts';

/** An entry must match every field that is set. Times are in milliseconds since 1970, and `until` is exclusive. */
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

  function isInRange({ time }: Entry): boolean {
    if (from === undefined && until === undefined) return true;
    return time !== undefined && time.time >= (from ?? 0) && time.time < (until ?? Infinity);
  }
  function hasMatchingChange({ changes }: Entry): boolean {
    if (account === undefined && asset === undefined) return true;
    return changes.some(
      change => (account === undefined || change.account === account) && (!asset || assetKey(change.assetId) === asset),
    );
  }
  const isOfKind = (entry: Entry): boolean => kind === undefined || entry.kind === kind;
  return entries.filter(entry => isInRange(entry) && isOfKind(entry) && hasMatchingChange(entry));
}

const addressesOf = ({ recipients, returnAddress }: Entry): string[] =>
  recipients.map(({ address }) => address).concat(returnAddress ?? []);

const searchTexts = new WeakMap<Entry, string>();

/** Each amount is in it twice: as it is shown, and with no thousands separators. */
function searchTextOf(entry: Entry): string {
  const cached = searchTexts.get(entry);
  if (cached !== undefined) return cached;
  const values = [...entry.changes, ...entry.recipients.map(({ value }) => value)];
  const amounts = values.flatMap(value => [formatValue(value), formatAmount(value.amount, unitOf(value).exponent)]);
  const text = fold([entry.text, entry.memo, ...amounts].join(' '));
  searchTexts.set(entry, text);
  return text;
}

/** An id or an address matches only by a prefix of six characters or more, since short words occur in them by chance. */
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
      searchTextOf(entry).includes(word) ||
      height === Number(entry.height) ||
      startsAnId(entry, word) ||
      (entry.key in notes && fold(notes[entry.key]!).includes(word)) ||
      addressesOf(entry).some(address => names.get(address)?.includes(word));
  });
  return entries.filter(entry => tests.every(test => test(entry)));
}
