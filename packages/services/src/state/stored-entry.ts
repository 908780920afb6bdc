// Builds the stored entry of a transaction. Transactions can be fetched in any order, so it also records what the entry
// took from other transactions, or lacked of them.
import type { ViewingKey } from '@gloam/crypto-wasm';
import { positionIdOf, viewTransaction } from '@gloam/protocol';
import { factsOfTransaction, type PlainPosition, plainPosition } from '@gloam/protocol/history';
import { actionsOfKind } from '@gloam/protocol/portfolio';
import { idOf, type StoredEntry } from '@gloam/storage';
import { bytesToHex } from '@noble/hashes/utils.js';
import { type SwapRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Records } from './records.ts';
import { viewContextOf } from './view-context.ts';

export interface EntryContext {
  key: ViewingKey;
  records: Records;
  /** Every position that one of the wallet's transactions opened, by its id. */
  openings: ReadonlyMap<string, PlainPosition>;
}

export function openingsIn(info: TransactionInfo): StoredEntry['openings'] {
  const positions = actionsOfKind('positionOpen', [info]).flatMap(({ action }) => action.position ?? []);
  if (positions.length === 0) return undefined;
  return Object.fromEntries(positions.map(position => [idOf(positionIdOf(position)), plainPosition(position)]));
}

/** The id of the transaction that made a swap. It is empty until that transaction has been fetched. */
function transactionIdOf(swap: SwapRecord | undefined): string {
  const source = swap?.source?.source;
  return source?.case === 'transaction' ? bytesToHex(source.value.id) : '';
}

export function buildEntry(info: TransactionInfo, { key, records, openings }: EntryContext): StoredEntry {
  const stored: StoredEntry = { id: idOf(info.id), height: Number(info.height), openings: openingsIn(info) };
  const context = viewContextOf(key, records);
  const { view } = viewTransaction(info.transaction!, {
    ...context,
    // The facts must not depend on what assets are called.
    metadataOf: () => undefined,
    swapByNullifier(nullifier) {
      const swap = context.swapByNullifier(nullifier);
      if (swap) {
        stored.claimedSwaps ??= [];
        stored.claimedSwaps.push([idOf(swap.swapCommitment), transactionIdOf(swap)]);
      }
      return swap;
    },
  });

  function openingOf(positionId: string): PlainPosition | undefined {
    const opening = openings.get(positionId);
    if (!opening) {
      stored.missingOpenings ??= [];
      stored.missingOpenings.push(positionId);
    }
    return opening;
  }
  stored.facts = factsOfTransaction(new TransactionInfo({ id: info.id, height: info.height, view }), openingOf);
  return stored;
}

/** Whether a transaction that the entry depends on has arrived since it was built. */
export function isStale(stored: StoredEntry, { records, openings }: EntryContext): boolean {
  const { missingOpenings = [], claimedSwaps = [] } = stored;
  return (
    missingOpenings.some(id => openings.has(id)) ||
    claimedSwaps.some(([commitment, id]) => transactionIdOf(records.swaps.get(commitment)) !== id)
  );
}
