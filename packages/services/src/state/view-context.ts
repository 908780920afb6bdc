import type { ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { ViewContext } from '@gloam/protocol/view/transaction';
import { idOf } from '@gloam/storage/tables';
import { forDapps } from './for-dapps.ts';
import type { Records } from './records.ts';

type HasNullifier = { nullifier?: { inner: Uint8Array } };

export const byNullifier = <T extends HasNullifier>(records: Iterable<T>): Map<string, T> =>
  new Map(Array.from(records, record => [idOf(record.nullifier), record]));

const indexed = new WeakMap<object, Map<string, unknown>>();

/** A table that a block left alone is the same object, and keeps its index. */
function find<T extends HasNullifier>(table: ReadonlyMap<string, T>, nullifier: { inner: Uint8Array }): T | undefined {
  if (!indexed.has(table)) indexed.set(table, byNullifier(table.values()));
  return indexed.get(table)!.get(idOf(nullifier)) as T | undefined;
}

/** It does not know which transaction claimed a swap, since that takes the whole history. */
export const viewContextOf = (key: ViewingKey, { assets, notes, swaps }: Records): ViewContext => ({
  key,
  metadataOf(assetId) {
    const metadata = assets.metadataOf(assetId);
    return metadata && forDapps(metadata);
  },
  noteByNullifier: nullifier => find(notes, nullifier)?.note,
  swapByCommitment: commitment => swaps.get(idOf(commitment)),
  swapByNullifier: nullifier => find(swaps, nullifier),
  claimByNullifier: () => undefined,
});
