// Derives the DEX's end-of-block work from the events of the block's transactions.
import type { Message } from '@bufbuild/protobuf';
import { fromAmount } from '@gloam/protocol';
import {
  EventPositionOpen,
  EventQueuePositionClose,
  EventSwap,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { EventPaidFee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { ascending, assetOf, type AssetAmount, type Pair, pairBetween, pairOf, STAKING } from '../core/assets.ts';

/** The total swap input of each asset of a pair, in one block. */
export interface Batch {
  pair: Pair;
  deltas: [bigint, bigint];
}

export interface BlockWork {
  /** Sorted by pair. The batches include `fees`, which the chain swaps for the staking token. */
  batches: Batch[];
  /** The transaction fees that were paid in an asset other than the staking token. */
  fees: AssetAmount[];
  /** The pair of each swap and new position, in the block's order. */
  touchedPairs: Pair[];
  /** The pairs that gained a position, sorted and without duplicates. */
  pairsWithNewPositions: Pair[];
  toClose: Uint8Array[];
}

const comparePairs = (a: Pair, b: Pair): number => ascending(a[0], b[0]) || ascending(a[1], b[1]);

const distinct = (pairs: readonly Pair[]): Pair[] =>
  [...new Map(pairs.map(pair => [pair.join(), pair])).values()].sort(comparePairs);

export function workOf(events: readonly Message[]): BlockWork {
  const swaps = events.filter(event => event instanceof EventSwap);
  const opened = events.filter(event => event instanceof EventPositionOpen);
  const fees = events
    .filter(event => event instanceof EventPaidFee)
    .map(({ fee }) => ({ asset: fee?.assetId ? assetOf(fee.assetId) : STAKING, amount: fromAmount(fee?.amount) }))
    .filter(({ asset }) => asset !== STAKING);

  const orders = [
    ...swaps.map((swap): Batch => ({
      pair: pairOf(swap.tradingPair!),
      deltas: [fromAmount(swap.delta1I), fromAmount(swap.delta2I)],
    })),
    ...fees.map(({ asset, amount }): Batch => ({
      pair: pairBetween(asset, STAKING),
      deltas: asset < STAKING ? [amount, 0n] : [0n, amount],
    })),
  ];
  const total = (pair: Pair, side: 0 | 1): bigint =>
    orders.reduce((sum, order) => sum + (comparePairs(order.pair, pair) === 0 ? order.deltas[side] : 0n), 0n);

  return {
    batches: distinct(orders.map(({ pair }) => pair)).map(pair => ({ pair, deltas: [total(pair, 0), total(pair, 1)] })),
    fees,
    touchedPairs: events
      .filter(event => event instanceof EventSwap || event instanceof EventPositionOpen)
      .map(({ tradingPair }) => pairOf(tradingPair!)),
    pairsWithNewPositions: distinct(opened.map(({ tradingPair }) => pairOf(tradingPair!))),
    toClose: events.filter(event => event instanceof EventQueuePositionClose).map(event => event.positionId!.inner),
  };
}
