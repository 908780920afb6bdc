// A screen's copy of a wallet's history. It reads everything once, and from then on only what has changed.
import { isMoney, type MetadataLookup } from '../assets.ts';
import type { BlockTime } from '../block-times.ts';
import { netOf } from '../values.ts';
import type { Change, Entry } from './entry.ts';
import { kindOf } from './events.ts';
import type { EntryFacts, HistoryUpdate, PlainChange } from './facts.ts';
import { createNames, type Names } from './names.ts';
import { describeEvents } from './sentences.ts';

export interface HistorySource {
  history(request: { cursor?: string }): Promise<HistoryUpdate>;
  blockTimes(request: { heights: number[] }): Promise<(BlockTime | null)[]>;
  readNames(): Promise<MetadataLookup>;
}

/** Gives every entry, newest first. If that takes a while, `onProgress` is called with the entries so far. */
export type HistoryReader = (onProgress?: (entries: Entry[]) => void) => Promise<Entry[]>;

interface Row {
  facts: EntryFacts;
  time?: BlockTime;
  /** The entry, and the claims that it includes. Reusing it keeps its text and the search's cache. */
  cached?: { entry: Entry; claims: EntryFacts[] };
}

/** `claims` are the transactions that claimed this one's swaps. */
function createEntry({ facts, time }: Row, claims: EntryFacts[], names: Names): Entry {
  const toChange = ([amount, asset, account]: PlainChange): Change => ({ ...names.quantity([amount, asset]), account });
  const changes = [facts, ...claims].flatMap(each => each.changes.map(toChange)).filter(isMoney);
  let text: string | undefined;
  return {
    key: facts.key,
    height: BigInt(facts.height),
    time,
    isOutline: facts.isOutline,
    transactionId: facts.transactionId,
    kind: kindOf(facts.events[0]!),
    changes: claims.length > 0 ? netOf(changes, ({ account }) => account) : changes,
    fees: facts.fees.map(toChange),
    claimId: claims.at(-1)?.transactionId,
    claims: facts.claims,
    recipients: facts.recipients.map(([address, ...value]) => ({ address, value: names.quantity(value) })),
    memo: facts.memo,
    returnAddress: facts.returnAddress,
    get text() {
      text ??= describeEvents(facts.events, names);
      return text;
    },
  };
}

const haveSameItems = <T>(a: T[], b: T[]): boolean => a.length === b.length && a.every((item, i) => item === b[i]);

function entryOf(row: Row, claims: EntryFacts[], names: Names): Entry {
  if (!row.cached || !haveSameItems(row.cached.claims, claims)) {
    row.cached = { entry: createEntry(row, claims, names), claims };
  }
  return row.cached.entry;
}

/** Newest first. A claim is part of its swap's entry, and has one of its own only while the swap's is missing. */
function listEntries(rows: ReadonlyMap<string, Row>, names: Names): Entry[] {
  const listed: Row[] = [];
  const claimsBySwap = new Map<string, EntryFacts[]>();
  for (const row of rows.values()) {
    const swapKey = row.facts.claims;
    if (swapKey !== undefined && rows.has(swapKey)) {
      claimsBySwap.set(swapKey, [...(claimsBySwap.get(swapKey) ?? []), row.facts]);
    } else {
      listed.push(row);
    }
  }
  return listed
    .reverse()
    .sort((a, b) => b.facts.height - a.facts.height)
    .map(row => entryOf(row, claimsBySwap.get(row.facts.key) ?? [], names));
}

export function createHistoryReader(source: HistorySource): HistoryReader {
  const rows = new Map<string, Row>();
  let names = createNames(() => undefined, []);
  /** The last result. Undefined once anything in it has changed. */
  let newestFirst: Entry[] | undefined;
  let cursor: string | undefined;

  async function apply(update: HistoryUpdate): Promise<void> {
    if (update.names) {
      names = createNames(await source.readNames(), update.names.validators);
      for (const row of rows.values()) row.cached = undefined;
    }
    if (update.isFresh) rows.clear();
    for (const [key, facts] of update.entries) {
      if (facts) rows.set(key, { facts });
      else rows.delete(key);
    }
    if (update.names || update.isFresh || update.entries.length > 0) newestFirst = undefined;
    cursor = update.cursor;
  }

  async function readMissingTimes(): Promise<void> {
    const untimed = [...rows.values()].filter(({ time }) => !time);
    if (untimed.length === 0) return;
    const times = await source.blockTimes({ heights: untimed.map(({ facts }) => facts.height) });
    for (const [index, row] of untimed.entries()) {
      const time = times[index];
      if (!time) continue;
      row.time = time;
      row.cached = undefined;
      newestFirst = undefined;
    }
  }

  async function currentEntries(): Promise<Entry[]> {
    await readMissingTimes();
    newestFirst ??= listEntries(rows, names);
    return newestFirst;
  }

  return async onProgress => {
    for (;;) {
      const update = await source.history({ cursor });
      await apply(update);
      if (!update.isPartial) return currentEntries();
      if (onProgress && rows.size > 0) onProgress(await currentEntries());
    }
  };
}
