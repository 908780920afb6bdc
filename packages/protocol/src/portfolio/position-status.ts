// Derives the status of the wallet's positions from the list of all open positions, so that the node never learns which
// are the wallet's.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { MetadataLookup } from '../assets.ts';
import type { Ratio } from '../math/fee-ratio.ts';
import { offeredBy, type Order, orderOf, whenFilled } from '../trade/order.ts';
import type { OwnedPosition } from './positions.ts';

export interface OpenBook {
  /** The list was read at this height or later. */
  height: bigint;
  /** Keyed by position id, in hex. */
  positions: ReadonlyMap<string, Position>;
}

export interface PositionStatus {
  /** `Ended` means that the chain closed the position, and that either it did not fill or only a lookup would show. */
  state: 'Open' | 'Filled' | 'Closed' | 'Ended';
  /** The position as it was opened, or as it is now if the wallet lacks the opening transaction. */
  terms: Order;
  now: Order;
  /** Whether `now` is only the last known state. */
  isEstimate: boolean;
  /** The share of the initial reserves that has traded. Set only for a position that was opened with one asset. */
  filled?: Ratio;
}

interface Sources {
  book?: OpenBook;
  /** The position's current state, if the user asked to look it up on the node. */
  lookedUp?: Position;
  /** When a pair has more positions than this, the chain closes those with the smallest reserves. */
  maxPerPair: number;
  metadataOf: MetadataLookup;
}

const isCrowded = ({ phi }: Position, { book, maxPerPair }: Sources): boolean =>
  [...(book?.positions.values() ?? [])].filter(other => other.phi?.pair?.equals(phi?.pair)).length > maxPerPair / 2;

const filledShare = (initial: bigint, left: bigint): Ratio => ({
  numerator: initial > left ? initial - left : 0n,
  denominator: initial,
});

function stateOf({
  isOpen,
  isClosed,
  filled,
}: {
  isOpen: boolean;
  isClosed: boolean;
  filled?: Ratio;
}): PositionStatus['state'] {
  if (isOpen) return 'Open';
  if (filled && filled.numerator === filled.denominator) return 'Filled';
  return isClosed ? 'Closed' : 'Ended';
}

/** Returns undefined if the wallet has neither the opening transaction nor any state of the position. */
export function statusOf({ id, state: token, opening }: OwnedPosition, sources: Sources): PositionStatus | undefined {
  const { book, lookedUp, metadataOf } = sources;
  const seen = lookedUp ?? book?.positions.get(bytesToHex(id.inner));
  const known = opening?.position ?? seen;
  if (!known) return undefined;
  const terms = orderOf(known, metadataOf);
  const offered = opening && offeredBy(terms);
  const isClosed = token.state !== State.OPENED;
  const hasLeft = lookedUp
    ? lookedUp.state?.state !== State.OPENED
    : !seen && book !== undefined && opening!.height <= book.height;

  // A limit order that its owner did not close leaves the book only by filling, unless its pair is full.
  const mustHaveFilled = hasLeft && !seen && !isClosed && offered && terms.closeOnFill && !isCrowded(known, sources);
  let now = terms;
  if (seen) now = orderOf(seen, metadataOf);
  else if (mustHaveFilled) now = whenFilled(terms);
  const isEstimate = !lookedUp && !mustHaveFilled && (isClosed || !seen);
  const isOpen = !isClosed && !hasLeft;
  const filled =
    offered && (isOpen || !isEstimate) ? filledShare(terms[offered].amount, now[offered].amount) : undefined;
  return { state: stateOf({ isOpen, isClosed, filled }), terms, now, isEstimate, filled };
}
