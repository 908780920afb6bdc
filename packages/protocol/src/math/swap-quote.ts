// A node's simulation of a swap says what went through each hop, but not what it cost. The order books tell that.
import { type Hop, quoteInput, type Ratio } from './fee-ratio.ts';
import { type Fixed, multiply, ONE } from './fixed-point.ts';
import { routeFee } from './reduction.ts';
import { effectivePriceInverse } from './trading-function.ts';

/** One stretch of a swap, along one position for each hop. */
export interface Fill {
  /** What went into each hop, and last what came out. */
  amounts: readonly bigint[];
  /** For each hop, the open positions in its direction, best first. None is empty. */
  books: readonly (readonly Hop[])[];
}

const distance = (x: bigint, y: bigint): bigint => (x > y ? x - y : y - x);

/** For each hop, the position whose price is nearest to what the hop paid. Of equally near ones, the best. */
const positionsOf = ({ amounts, books }: Fill): Hop[] =>
  books.map((book, i) => {
    const miss = ({ phi }: Hop): bigint => distance((amounts[i]! * effectivePriceInverse(phi)) / ONE, amounts[i + 1]!);
    return book.reduce((nearest, position) => (miss(position) < miss(nearest) ? position : nearest));
  });

const inputOf = (fills: readonly Fill[]): bigint => fills.reduce((sum, { amounts }) => sum + amounts[0]!, 0n);

/** The share of the input that the positions take in fees: composed over the hops, and weighted over the fills. */
export function totalFee(fills: readonly Fill[]): Ratio {
  const taken = fills.map(fill => {
    const { numerator, denominator } = routeFee(positionsOf(fill).map(({ phi }) => phi.fee));
    return (fill.amounts[0]! * ONE * numerator) / denominator;
  });
  return { numerator: taken.reduce((sum, each) => sum + each, 0n), denominator: inputOf(fills) * ONE };
}

/** What a base unit of the input buys at the best price on the swap's first route, fees included. */
export const bestRate = (fills: readonly Fill[]): Fixed =>
  (fills[0]?.books ?? []).reduce((rate, book) => multiply(rate, effectivePriceInverse(book[0]!.phi)), ONE);

/** How much less the swap gets than it would if the best price on its first route had no limit. Fees are in both. */
export function priceImpact(fills: readonly Fill[]): Ratio {
  const ideal = (fills[0]?.books ?? []).reduce(
    (amount, book) => (amount * effectivePriceInverse(book[0]!.phi)) / ONE,
    inputOf(fills),
  );
  const output = fills.reduce((sum, { amounts }) => sum + amounts.at(-1)!, 0n);
  return { numerator: ideal > output ? ideal - output : 0n, denominator: ideal };
}

/** The least input that buys `output`, going through the fills of a larger swap in order. Undefined if they hold less. */
export function inputFor(fills: readonly Fill[], output: bigint): bigint | undefined {
  let input = 0n;
  let wanted = output;
  for (const fill of fills) {
    const paid = fill.amounts[0]!;
    const got = fill.amounts.at(-1)!;
    if (wanted <= got) return input + (quoteInput(positionsOf(fill), wanted) ?? paid);
    input = input + paid;
    wanted = wanted - got;
  }
  return undefined;
}
