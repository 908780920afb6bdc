// Estimates block times by interpolating between samples. The heights to sample depend only on the chain, never on the
// wallet.

/**
 * `time` is in milliseconds since 1970. `checksLeft` is the number of midpoint checks that the interval ending at this
 * sample must still pass.
 */
export type TimeSample = [height: number, time: number, checksLeft: number];

export interface BlockTime {
  time: number;
  isEstimate: boolean;
}

/** An interval is bisected until linear interpolation has predicted its midpoint's time this many times in a row. */
export const CHECKS = 2;
/** A chain halt shifts the midpoint by half its length, so a single halt of over 20 seconds is always detected. */
const TOLERANCE_MS = 10_000;
/** An interval this short needs no check: block times only increase, so no estimate in it is off by more than this. */
const SHORT_MS = 60_000;

const interpolate = ([first, began]: TimeSample, [last, ended]: TimeSample, height: number): number =>
  Math.round(began + ((ended - began) * (height - first)) / (last - first));

const canInterpolate = ([first, began]: TimeSample, [last, ended, checksLeft]: TimeSample): boolean =>
  checksLeft === 0 || last - first < 2 || ended - began <= SHORT_MS;

/** The next height to sample between two neighbouring samples, or undefined if interpolation is already good enough. */
export const heightToCheck = (before: TimeSample, after: TimeSample): number | undefined =>
  canInterpolate(before, after) ? undefined : Math.floor((before[0] + after[0]) / 2);

/**
 * Splits an interval at a newly sampled block. Returns the new sample, and `after` with its count of checks updated.
 */
export function split(before: TimeSample, after: TimeSample, height: number, time: number): [TimeSample, TimeSample] {
  const checksLeft = Math.abs(interpolate(before, after, height) - time) <= TOLERANCE_MS ? after[2] - 1 : CHECKS;
  return [
    [height, time, checksLeft],
    [after[0], after[1], checksLeft],
  ];
}

/** The index of the first item at or above `height`, by binary search in a list sorted by height. */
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

/**
 * The time of a block, or undefined until the samples around it are close enough to interpolate. Block 0 has no time,
 * so it gets that of block 1, which is the genesis time.
 */
export function timeAt(samples: readonly TimeSample[], height: number): BlockTime | undefined {
  const place = placeOf(samples, Math.max(1, height), ([at]) => at);
  const before = samples[place - 1];
  const after = samples[place];
  if (after?.[0] === Math.max(1, height)) return { time: after[1], isEstimate: height === 0 };
  return before && after && canInterpolate(before, after)
    ? { time: interpolate(before, after, height), isEstimate: true }
    : undefined;
}
