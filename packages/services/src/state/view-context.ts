import type { ViewingKey } from '@gloam/crypto-wasm';
import type { ViewContext } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import { findByNullifier } from '../payments/snapshot.ts';
import { forDapps } from './for-dapps.ts';
import type { Records } from './records.ts';

type HasNullifier = { nullifier?: { inner: Uint8Array } };

export const byNullifier = <T extends HasNullifier>(records: Iterable<T>): Map<string, T> =>
  new Map(Array.from(records, record => [idOf(record.nullifier), record]));

/** This context cannot say which transaction claimed a swap, since that needs the whole history. */
export const viewContextOf = (key: ViewingKey, { assets, notes, swaps }: Records): ViewContext => ({
  key,
  metadataOf(assetId) {
    const metadata = assets.metadataOf(assetId);
    return metadata && forDapps(metadata);
  },
  noteByNullifier: nullifier => findByNullifier(notes, idOf(nullifier))?.note,
  swapByCommitment: commitment => swaps.get(idOf(commitment)),
  swapByNullifier: nullifier => findByNullifier(swaps, idOf(nullifier)),
  claimByNullifier: () => undefined,
});
