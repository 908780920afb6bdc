// A wallet's whole history, for its own screens: its transactions, the notes that the chain minted, and outlines of the
// blocks whose transactions it lacks. A reader is sent only what has changed since it last asked.
import {
  type EntryFacts,
  factsOfNote,
  type HistoryUpdate,
  notesExplainedBy,
  outlinesOf,
  validatorKey,
  type ValidatorNames,
} from '@gloam/protocol/history';
import type { StoredEntry } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import type { Records } from '../state/records.ts';
import type { OpenWallet } from '../state/wallet.ts';

/** How long a reader waits before it is given the entries so far. */
const BUDGET_MS = 400;

type Feed = (cursor: string | undefined) => Promise<HistoryUpdate>;

async function factsFromNotes(
  wallet: OpenWallet,
  records: Records,
  stored: Iterable<StoredEntry>,
): Promise<EntryFacts[]> {
  const notes = [...records.notes.values()];
  const missing = new Set(records.missing.values());
  const minted = notes.flatMap(note => factsOfNote(note) ?? []);
  if (missing.size === 0) return minted;

  // The wallet can have some of its transactions in a block, and lack others.
  const partial = [...stored].filter(({ height }) => missing.has(BigInt(height)));
  const found = await Promise.all(partial.map(({ id }) => wallet.entries.transaction(id)));
  const explained = new Set(found.flatMap(info => notesExplainedBy(info?.transaction)));
  return [...minted, ...outlinesOf(notes, explained, missing, records.assets.metadataOf)];
}

/** Outlines depend on the assets, whose metadata shows which tokens are receipts. */
const giveSameFacts = (a: Records, b: Records): boolean =>
  a.notes === b.notes && a.missing === b.missing && a.assets === b.assets;

const validatorNamesIn = ({ stake }: Records): ValidatorNames =>
  (stake?.validators ?? []).map(({ validator }) => [validatorKey(validator?.identityKey), validator?.name ?? '']);

const isSameJson = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A cursor is the feed's id followed by the serial number of an update. */
function createFeed(wallet: OpenWallet): Feed {
  const feedId = crypto.randomUUID();
  const mutex = new Mutex();
  let serial = 0;
  /** Each entry by its key, with the update in which it last changed. `facts` is null if it was removed. */
  const latest = new Map<string, { changedAt: number; facts: EntryFacts | null }>();
  let names: { changedAt: number; assets: Records['assets']; validators: ValidatorNames } | undefined;
  let fromNotes: { records: Records; facts: EntryFacts[] } | undefined;

  /** Changes are found by comparing references, so facts that were computed again to the same value keep their object. */
  function reuseIfUnchanged(facts: EntryFacts): EntryFacts {
    const previous = latest.get(facts.key)?.facts;
    return previous && isSameJson(previous, facts) ? previous : facts;
  }

  function recordChanges(all: EntryFacts[]): void {
    const present = new Map(all.map(facts => [facts.key, facts]));
    for (const key of new Set([...latest.keys(), ...present.keys()])) {
      const facts = present.get(key) ?? null;
      if (latest.get(key)?.facts !== facts) latest.set(key, { changedAt: serial, facts });
    }
  }

  async function update(cursor = ''): Promise<HistoryUpdate> {
    const { entries: stored, isComplete } = await wallet.entries.catchUp(BUDGET_MS);
    const records = await wallet.records();
    if (!fromNotes || !giveSameFacts(fromNotes.records, records)) {
      const facts = await factsFromNotes(wallet, records, stored.values());
      fromNotes = { records, facts: facts.map(reuseIfUnchanged) };
    }

    serial++;
    const fromTransactions = [...stored.values()].flatMap(({ facts }) => facts ?? []);
    recordChanges([...fromTransactions, ...fromNotes.facts]);
    const validators = validatorNamesIn(records);
    if (names?.assets !== records.assets || !isSameJson(names.validators, validators)) {
      names = { changedAt: serial, assets: records.assets, validators };
    }

    const isFresh = !cursor.startsWith(feedId);
    const since = isFresh ? 0 : Number(cursor.slice(feedId.length));
    const changed = [...latest].filter(([, { changedAt }]) => changedAt > since);
    return {
      cursor: feedId + serial,
      isFresh,
      isPartial: !isComplete,
      entries: changed.map(([key, { facts }]) => [key, facts]),
      names: names.changedAt > since ? { validators } : undefined,
    };
  }

  return cursor => mutex.runExclusive(() => update(cursor));
}

const feeds = new WeakMap<OpenWallet, Feed>();

export function readHistory(wallet: OpenWallet, cursor?: string): Promise<HistoryUpdate> {
  const feed = feeds.get(wallet) ?? createFeed(wallet);
  feeds.set(wallet, feed);
  return feed(cursor);
}
