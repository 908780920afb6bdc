// What has become of the wallet's positions, worked out from everyone's open ones, so that none is named to the node.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { MetadataLookup } from '../assets.ts';
import type { Ratio } from '../math/fee-ratio.ts';
import { offeredBy, type Order, orderOf, whenFilled } from '../trade/order.ts';
import type { OwnedPosition } from './positions.ts';

export interface OpenBook {
  /** It is of this block, or a later one. */
  height: bigint;
  /** By their ids, in hex. */
  positions: ReadonlyMap<string, Position>;
}

export interface PositionStatus {
  /** `Ended` means that the chain closed it, and that it did not fill or nobody can tell without asking. */
  state: 'Open' | 'Filled' | 'Closed' | 'Ended';
  /** As it was opened, or as it is now if the wallet lacks that transaction. */
  terms: Order;
  now: Order;
  /** Whether `now` is only the last that the wallet knew. */
  isEstimate: boolean;
  /** The share of what it began with that has traded. Only for a position that began with one asset. */
  filled?: Ratio;
}

interface Sources {
  book?: OpenBook;
  /** The position, if the user has had it looked up. */
  lookedUp?: Position;
  /** The chain closes the poorest positions of a pair that has more than this. */
  maxPerPair: number;
  metadataOf: MetadataLookup;
}

const isCrowded = ({ phi }: Position, { book, maxPerPair }: Sources): boolean =>
  [...(book?.positions.values() ?? [])].filter(other => other.phi?.pair?.equals(phi?.pair)).length > maxPerPair / 2;

/** Undefined if nothing at all is known of it. */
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
  const now = seen ? orderOf(seen, metadataOf) : mustHaveFilled ? whenFilled(terms) : terms;
  const isEstimate = !lookedUp && !mustHaveFilled && (isClosed || !seen);
  const traded = offered && terms[offered].amount - now[offered].amount;
  const filled =
    offered && !(isEstimate && (isClosed || hasLeft))
      ? { numerator: traded! > 0n ? traded! : 0n, denominator: terms[offered].amount }
      : undefined;
  const isFilled = filled && filled.numerator === filled.denominator;
  const state = !isClosed && !hasLeft ? 'Open' : isFilled ? 'Filled' : isClosed ? 'Closed' : 'Ended';
  return { state, terms, now, isEstimate, filled };
}
