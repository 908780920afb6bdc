// Reads a wallet's history once, newest first, and from then on only what is new.
import type { Client } from '@connectrpc/connect';
import { assetKey } from '@gloam/protocol/assets';
import type { Entry, Names } from '@gloam/protocol/history/entry';
import { entryOfNote } from '@gloam/protocol/history/minted';
import { entryOfTransaction } from '@gloam/protocol/history/transaction';
import type { ViewService } from '@penumbra-zone/protobuf';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';

/** The first range of blocks to read. Each earlier one is this many times longer, so the first screenful comes early. */
const FIRST_BLOCKS = 32n;
const GROWTH = 4n;
const PUBLISH_MS = 500;

export interface Chain {
  height: number;
  /** Whether the wallet has every transaction up to that height. */
  isComplete: boolean;
  /** Anything that changes when a balance does. Only then are the notes read again. */
  balances: string;
  validator: Names['validator'];
}

export type HistoryReader = (
  chain: Chain,
  signal: AbortSignal,
  onProgress: (entries: Entry[]) => void,
) => Promise<Entry[]>;

export function createHistoryReader(view: Client<typeof ViewService>): HistoryReader {
  const entries = new Map<string, Entry>();
  let newestFirst: Entry[] | undefined;
  /** Every transaction below this height has been read. */
  let next = 0n;
  let balancesRead: string | undefined;

  const sorted = (): Entry[] =>
    (newestFirst ??= [...entries.values()].reverse().sort((a, b) => Number(b.height - a.height)));

  async function readNames({ validator }: Chain, signal: AbortSignal): Promise<Names> {
    const assets = new Map<string, Metadata>();
    for await (const { denomMetadata } of view.assets({}, { signal })) {
      if (denomMetadata) assets.set(assetKey(denomMetadata.penumbraAssetId), denomMetadata);
    }
    return { validator, metadataOf: assetId => assets.get(assetKey(assetId)) };
  }

  return async (chain, signal, onProgress) => {
    const height = BigInt(chain.height);
    // A rescan went back.
    if (height + 1n < next) {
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
    function publish(): void {
      if (Date.now() - publishedAt < PUBLISH_MS || entries.size === 0) return;
      publishedAt = Date.now();
      onProgress(sorted());
    }

    // An end of zero means no end, so the genesis block, which has no transactions, is never asked for alone.
    for (let [endHeight, blocks] = [height, FIRST_BLOCKS]; endHeight >= next && endHeight > 0n; blocks *= GROWTH) {
      const startHeight = endHeight - blocks < next ? next : endHeight - blocks;
      for await (const { txInfo } of view.transactionInfo({ startHeight, endHeight }, { signal })) {
        add(txInfo && entryOfTransaction(txInfo, (names ??= await readNames(chain, signal))));
        if (publishedAt) publish();
      }
      publish();
      endHeight = startHeight - 1n;
    }
    if (chain.isComplete) next = height + 1n;

    if (balancesRead !== chain.balances) {
      for await (const { noteRecord } of view.notes({ includeSpent: true }, { signal })) {
        add(noteRecord && entryOfNote(noteRecord, (names ??= await readNames(chain, signal))));
      }
      balancesRead = chain.balances;
    }
    return sorted();
  };
}
