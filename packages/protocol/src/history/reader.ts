// Reads a wallet's history once, newest first, and from then on only what is new.
import type { Client } from '@connectrpc/connect';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { ViewService } from '@penumbra-zone/protobuf';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { assetKey } from '../assets.ts';
import type { BlockTime } from '../block-times.ts';
import { positionIdOf } from '../position-id.ts';
import { netOf } from '../values.ts';
import type { Entry, Names } from './entry.ts';
import { idsIn, openedBy } from './market.ts';
import { entryOfNote } from './minted.ts';
import { notesExplainedBy, outlinesOf } from './outlines.ts';
import { entryOfTransaction } from './transaction.ts';

/** The first range of blocks to read. Each earlier one is this many times longer, so the first screenful comes early. */
const FIRST_BLOCKS = 32n;
const GROWTH = 4n;
const PUBLISH_MS = 500;
/** The reader outlines what is missing, so it takes what the wallet has. */
const headers = { 'gloam-partial': 'true' };

export interface Chain {
  height: number;
  /** In how many blocks up to that height the wallet lacks its transactions. */
  missing: number;
  timesOf: (heights: number[]) => Promise<(BlockTime | null)[]>;
  /** Anything that changes when a balance does. Only then are the notes read again. */
  balances: string;
  validator: Names['validator'];
}

export type HistoryReader = (
  chain: Chain,
  signal: AbortSignal,
  onProgress: (entries: Entry[]) => void,
) => Promise<Entry[]>;

/** A swap's entry is made anew for each claim, so it is kept, or its row would be measured and searched again. */
const joined = new WeakMap<Entry, { from: Entry; entry: Entry }>();

function withClaimsJoined(entries: ReadonlyMap<string, Entry>): Entry[] {
  const result = new Map(entries);
  for (const claim of entries.values()) {
    const swap = claim.claims === undefined ? undefined : result.get(claim.claims);
    if (!swap) continue;
    if (joined.get(claim)?.from !== swap) {
      const changes = netOf([...swap.changes, ...claim.changes], ({ account }) => account);
      joined.set(claim, { from: swap, entry: { ...swap, changes, claimId: claim.transactionId } });
    }
    result.set(swap.key, joined.get(claim)!.entry).delete(claim.key);
  }
  return [...result.values()];
}

export function createHistoryReader(view: Client<typeof ViewService>): HistoryReader {
  const entries = new Map<string, Entry>();
  let newestFirst: Entry[] | undefined;
  /** Every transaction below this height has been read. */
  let next = 0n;
  let balancesRead: string | undefined;
  let missingThen = 0;
  const explained = new Set<string>();
  /** The positions that the wallet opened, by their ids in hex. */
  const openings = new Map<string, Position>();

  const sorted = (): Entry[] =>
    (newestFirst ??= withClaimsJoined(entries)
      .reverse()
      .sort((a, b) => Number(b.height - a.height)));

  async function withTimes({ timesOf }: Chain): Promise<Entry[]> {
    const untimed = [...entries.values()].filter(({ time }) => !time);
    const times = untimed.length > 0 ? await timesOf(untimed.map(({ height }) => Number(height))) : [];
    for (const [at, entry] of untimed.entries()) {
      if (times[at] && entries.get(entry.key) === entry) entries.set(entry.key, { ...entry, time: times[at] });
    }
    if (times.some(Boolean)) newestFirst = undefined;
    return sorted();
  }

  async function readNames({ validator }: Chain, signal: AbortSignal): Promise<Names> {
    const assets = new Map<string, Metadata>();
    for await (const { denomMetadata } of view.assets({}, { signal })) {
      if (denomMetadata) assets.set(assetKey(denomMetadata.penumbraAssetId), denomMetadata);
    }
    return {
      validator,
      metadataOf: assetId => assets.get(assetKey(assetId)),
      openingOf: ({ inner }) => openings.get(bytesToHex(inner)),
    };
  }

  return async (chain, signal, onProgress) => {
    const height = BigInt(chain.height);
    // A rescan went back, or earlier transactions have come.
    if (height + 1n < next || chain.missing !== missingThen) {
      missingThen = chain.missing;
      explained.clear();
      entries.clear();
      [newestFirst, next, balancesRead] = [undefined, 0n, undefined];
    }
    let names: Names | undefined;
    let publishedAt = 0;
    function add(entry: Entry | undefined): void {
      if (!entry) return;
      entries.set(entry.key, entry);
      newestFirst = undefined;
    }
    async function publish(): Promise<void> {
      if (Date.now() - publishedAt < PUBLISH_MS || entries.size === 0) return;
      publishedAt = Date.now();
      onProgress(await withTimes(chain));
    }

    // A position's end is read before its opening, so it is told again afterwards.
    const exits: TransactionInfo[] = [];
    function notePositions(info: TransactionInfo): void {
      const actions = info.view?.bodyView?.actionViews ?? [];
      for (const position of openedBy(actions)) openings.set(bytesToHex(positionIdOf(position).inner), position);
      if (idsIn(actions, 'positionClose').length + idsIn(actions, 'positionWithdraw').length > 0) exits.push(info);
    }

    // An end of zero means no end, so the genesis block, which has no transactions, is never asked for alone.
    for (let [endHeight, blocks] = [height, FIRST_BLOCKS]; endHeight >= next && endHeight > 0n; blocks *= GROWTH) {
      const startHeight = endHeight - blocks < next ? next : endHeight - blocks;
      for await (const { txInfo } of view.transactionInfo({ startHeight, endHeight }, { signal, headers })) {
        if (chain.missing > 0) for (const note of notesExplainedBy(txInfo?.transaction)) explained.add(note);
        if (txInfo) notePositions(txInfo);
        add(txInfo && entryOfTransaction(txInfo, (names ??= await readNames(chain, signal))));
        if (publishedAt) await publish();
      }
      await publish();
      endHeight = startHeight - 1n;
    }
    for (const info of exits) add(entryOfTransaction(info, names!));
    next = height + 1n;

    if (balancesRead !== chain.balances) {
      const notes = [];
      for await (const { noteRecord } of view.notes({ includeSpent: true }, { signal }))
        if (noteRecord) notes.push(noteRecord);
      names ??= await readNames(chain, signal);
      for (const note of notes) add(entryOfNote(note, names));
      if (chain.missing > 0) outlinesOf(notes, explained, height, names).forEach(add);
      balancesRead = chain.balances;
    }
    return withTimes(chain);
  };
}
