// When blocks were made, from a sample of them. Which heights are sampled follows from the chain alone.

/** A block's time in milliseconds since 1970, and how many more checks the blocks since the sample before it need. */
export type TimeSample = [height: number, time: number, checksLeft: number];

export interface BlockTime {
  time: number;
  isEstimate: boolean;
}

/** A stretch is even once the line through its ends has foretold a block in its middle, at this many scales in a row. */
export const CHECKS = 2;
/** A halt shows in the middle as half its length, so none of over 20 seconds goes unseen by itself. */
const TOLERANCE_MS = 10_000;
/** Times only rise, so no estimate within a stretch this short is further out. */
const SHORT_MS = 60_000;

const interpolate = ([first, began]: TimeSample, [last, ended]: TimeSample, height: number): number =>
  Math.round(began + ((ended - began) * (height - first)) / (last - first));

const isEven = (before: TimeSample, after: TimeSample): boolean =>
  after[2] === 0 || after[0] - before[0] < 2 || after[1] - before[1] <= SHORT_MS;

/** The height to sample between two neighbours, unless their stretch needs no more. */
export const heightToCheck = (before: TimeSample, after: TimeSample): number | undefined =>
  isEven(before, after) ? undefined : Math.floor((before[0] + after[0]) / 2);

/** The new sample, and what becomes of the one after it. */
export function split(before: TimeSample, after: TimeSample, height: number, time: number): [TimeSample, TimeSample] {
  const checksLeft = Math.abs(interpolate(before, after, height) - time) <= TOLERANCE_MS ? after[2] - 1 : CHECKS;
  return [
    [height, time, checksLeft],
    [after[0], after[1], checksLeft],
  ];
}

/** The place of the first item at or above a height, in a list that is in order of height. */
export function placeOf<T>(items: readonly T[], height: number, heightOf: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (heightOf(items[middle]!) < height) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Undefined until the samples around it are close enough. Block 0 has no time, and takes the genesis time in block 1. */
export function timeAt(samples: readonly TimeSample[], height: number): BlockTime | undefined {
  const place = placeOf(samples, Math.max(1, height), ([at]) => at);
  const before = samples[place - 1];
  const after = samples[place];
  if (after?.[0] === Math.max(1, height)) return { time: after[1], isEstimate: height === 0 };
  return before && after && isEven(before, after)
    ? { time: interpolate(before, after, height), isEstimate: true }
    : undefined;
}
