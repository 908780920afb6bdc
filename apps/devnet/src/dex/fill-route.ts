// Fills a trade along one route, as penumbra-sdk-dex does (router/fill_route.rs). The frontier is the best position of
// each hop. Each step trades through the frontier until the input or one position runs out. An empty position is then
// replaced by the next best.
import { fill, fillOutput, type Fixed, flipReserves, ratio, type Reserves } from '@gloam/protocol';
import type { Asset, AssetAmount } from '../core/assets.ts';
import { unlessOverflow } from './overflow.ts';
import { type Book, type Offer, type Position, Stage } from './positions.ts';

/** What went into the first hop, and what came out of each. */
export type Trace = readonly AssetAmount[];

export type RouteFill = { traces: Trace[]; positions: Position[] } | { overflowed: Position };

interface Step {
  amounts: bigint[];
  reserves: Reserves[];
}

/** The effective price of a trace, rounding included. Undefined if it bought nothing. */
export const priceOf = (trace: Trace): Fixed | undefined =>
  unlessOverflow(() => ratio(trace[0]!.amount, trace.at(-1)!.amount));

/** The index of the last hop that cannot fill all of its input, or -1 if every hop can. */
function findConstraint(frontier: readonly Offer[], input: bigint): number | { overflowed: Position } {
  let constraint = -1;
  let amount = input;
  for (const [index, { position, phi, reserves }] of frontier.entries()) {
    const filled = unlessOverflow(() => fill(phi, amount, reserves));
    if (!filled) return { overflowed: position };
    if (filled.unfilled > 0n) constraint = index;
    amount = filled.output;
  }
  return constraint;
}

/** Computes the amounts outwards from the constraining hop, so that it is emptied exactly and leaves no dust. */
function planStep(frontier: readonly Offer[], constraint: number, input: bigint): Step {
  const step: Step = { amounts: [frontier[constraint]?.reserves.r2 ?? input], reserves: [] };
  for (const { phi, reserves } of frontier.slice(0, constraint + 1).reverse()) {
    const bought = fillOutput(phi, reserves, step.amounts[0]!)!;
    step.amounts.unshift(bought.input);
    step.reserves.unshift(bought.reserves);
  }
  for (const { phi, reserves } of frontier.slice(constraint + 1)) {
    const sold = fill(phi, step.amounts.at(-1)!, reserves);
    step.amounts.push(sold.output);
    step.reserves.push(sold.reserves);
  }
  return step;
}

/** The offer's position with its new reserves, or an empty list if it did not trade. */
function afterTrading({ position, start, reserves: orientedReserves }: Offer): Position[] {
  const reserves = position.pair[0] === start ? orientedReserves : flipReserves(orientedReserves);
  if (reserves.r1 === position.reserves.r1 && reserves.r2 === position.reserves.r2) return [];
  const closes = position.closeOnFill && (reserves.r1 === 0n || reserves.r2 === 0n);
  return [{ ...position, reserves, stage: closes ? Stage.CLOSED : Stage.OPENED }];
}

/**
 * Sells up to `input` of the route's first asset while the price is at most `spillPrice`, but always takes one step, so
 * that the router makes progress. The route must have come from a search of this book. Writes nothing.
 */
export function fillRoute(
  book: Book,
  route: readonly Asset[],
  input: bigint,
  spillPrice: Fixed | undefined,
): RouteFill {
  const taken = new Set<Position>();
  function takeNext(hop: number): Offer | undefined {
    const offer = book(route[hop]!, route[hop + 1]!).find(({ position }) => !taken.has(position));
    if (offer) taken.add(offer.position);
    return offer;
  }

  let frontier = route.slice(1).map((_, hop) => takeNext(hop)!);
  const emptied: Offer[] = [];
  /** Replaces each empty position in the frontier. Returns false if a hop has no position left. */
  function replaceEmpty(): boolean {
    for (const [hop, offer] of frontier.entries()) {
      if (offer.reserves.r2 > 0n) continue;
      emptied.push(offer);
      const next = takeNext(hop);
      if (!next) {
        frontier.splice(hop, 1);
        return false;
      }
      frontier[hop] = next;
    }
    return true;
  }

  const traces: Trace[] = [];
  let remaining = input;
  for (;;) {
    const constraint = findConstraint(frontier, remaining);
    if (typeof constraint !== 'number') return constraint;
    const step = planStep(frontier, constraint, remaining);
    const trace = route.map((asset, index) => ({ asset, amount: step.amounts[index]! }));
    const price = priceOf(trace);
    if (traces.length > 0 && spillPrice !== undefined && (price === undefined || price > spillPrice)) break;
    traces.push(trace);
    remaining -= step.amounts[0]!;
    frontier = frontier.map((offer, hop) => ({ ...offer, reserves: step.reserves[hop]! }));
    const hasLiquidity = replaceEmpty();
    if (!hasLiquidity || constraint < 0) break;
  }
  return { traces, positions: [...emptied, ...frontier].flatMap(afterTrading) };
}
