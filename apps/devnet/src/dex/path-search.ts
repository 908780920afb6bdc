// The real router's search (penumbra-sdk-dex, router/path_search.rs): Bellman-Ford over the best position of each hop.
import { type Fixed, multiply, ONE } from '@gloam/protocol';
import type { StateRead } from '../state/store.ts';
import { type Asset, ascending } from '../core/assets.ts';
import { unlessOverflow } from './overflow.ts';
import type { Book, Position } from './positions.ts';
import { routableFrom } from './routable.ts';

const MAX_DYNAMIC_CANDIDATES = 10;

export interface Routing {
  /** Assets tried at every hop. A duplicate is tried twice, so a path's own price can become its spill price. */
  fixedCandidates: readonly Asset[];
  maxHops: number;
  /** The most path searches that one trade may run. */
  budget: number;
  /** Nothing trades at this price or above. */
  priceLimit?: Fixed;
}

interface Path {
  /** Every asset after the first. */
  hops: readonly Asset[];
  price: Fixed;
  /** The positions on the path. A path may cross a pair twice, but not through the same position. */
  used: readonly Position[];
}

interface Entry {
  best: Path;
  spillPrice?: Fixed;
  /** Whether this entry has changed since its path was last extended. */
  active: boolean;
}

/** Orders by price, then by length, then by the assets along the path. */
function comparePaths(a: Path, b: Path): number {
  if (a.price !== b.price) return ascending(a.price, b.price);
  if (a.hops.length !== b.hops.length) return ascending(a.hops.length, b.hops.length);
  for (const [index, asset] of a.hops.entries()) {
    if (asset !== b.hops[index]) return ascending(asset, b.hops[index]!);
  }
  return 0;
}

function extend(book: Book, path: Path, from: Asset, to: Asset): Path | undefined {
  const offer = book(from, to).find(({ position }) => !path.used.includes(position));
  if (!offer) return undefined;
  const price = unlessOverflow(() => multiply(path.price, offer.price));
  if (price === undefined) return undefined;
  return { hops: [...path.hops, to], price, used: [...path.used, offer.position] };
}

function consider(entry: Entry | undefined, path: Path): Entry {
  if (!entry) return { best: path, active: true };
  if (comparePaths(path, entry.best) < 0) return { best: path, spillPrice: entry.best.price, active: true };
  const isRunnerUp = entry.spillPrice === undefined || path.price < entry.spillPrice;
  return isRunnerUp ? { best: entry.best, spillPrice: path.price, active: true } : entry;
}

/** The cheapest path, and the price of the next best, at which a fill should stop and search again. */
export function searchPath(
  state: StateRead,
  book: Book,
  [start, end]: readonly [Asset, Asset],
  { fixedCandidates, maxHops, priceLimit }: Routing,
): { hops: readonly Asset[]; spillPrice: Fixed | undefined } | undefined {
  const entries = new Map<Asset, Entry>([[start, { best: { hops: [], price: ONE, used: [] }, active: true }]]);
  for (let round = 0; round < maxHops; round++) {
    const active = [...entries].filter(([, entry]) => entry.active);
    for (const [, entry] of active) entry.active = false;
    for (const [from, { best }] of active) {
      const dynamic = routableFrom(state, from).filter(asset => !fixedCandidates.includes(asset));
      for (const to of [...fixedCandidates, ...dynamic.slice(0, MAX_DYNAMIC_CANDIDATES)]) {
        const path = extend(book, best, from, to);
        if (path) entries.set(to, consider(entries.get(to), path));
      }
    }
  }
  const found = entries.get(end);
  if (!found?.best.hops.length || (priceLimit !== undefined && found.best.price >= priceLimit)) return undefined;
  return { hops: found.best.hops, spillPrice: found.spillPrice };
}
