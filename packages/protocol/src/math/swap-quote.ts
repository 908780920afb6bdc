// A node's swap simulation gives the amounts at each hop, but not the fees or the price impact. These functions derive
// them from the order books.
import { type Hop, quoteInput, type Ratio } from './fee-ratio.ts';
import { type Fixed, multiply, ONE } from './fixed-point.ts';
import { routeFee } from './reduction.ts';
import { effectivePriceInverse } from './trading-function.ts';

/** One part of a swap, which trades against a single position at each hop. */
export interface Fill {
  /** The input of each hop, followed by the final output. */
  amounts: readonly bigint[];
  /** For each hop, the open positions in its direction, best price first. No list is empty. */
  books: readonly (readonly Hop[])[];
}

const distance = (x: bigint, y: bigint): bigint => (x > y ? x - y : y - x);

/** For each hop, the position whose price is nearest to the price that the hop paid. Ties go to the better price. */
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

/**
 * The share of the output that is lost, compared with filling the whole swap at the best price on its first route. Both
 * outputs include fees.
 */
export function priceImpact(fills: readonly Fill[]): Ratio {
  const ideal = (fills[0]?.books ?? []).reduce(
    (amount, book) => (amount * effectivePriceInverse(book[0]!.phi)) / ONE,
    inputOf(fills),
  );
  const output = fills.reduce((sum, { amounts }) => sum + amounts.at(-1)!, 0n);
  return { numerator: ideal > output ? ideal - output : 0n, denominator: ideal };
}

/**
 * The least input that buys `output`, taking the fills of a larger swap in order. Undefined if they yield too little.
 */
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
