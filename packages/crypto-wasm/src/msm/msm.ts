// Pippenger's bucket method with signed digits. Every addition but the last few hundred is a batched affine one.
import { loadCurve } from '../bls12-377/curve.ts';
import type { Point } from '../bls12-377/group.ts';
import { type MsmKernel, msmKernels } from './kernel.ts';
import { createPointStore, type PointStore } from './point-store.ts';
import { SCALAR_WORDS, selectTerms, type Terms } from './terms.ts';

/** A scalar has 253 bits, and signed digits need one zero bit above them. */
const SCALAR_BITS = 254;
const WIDEST = 16;

/**
 * Chooses the cheapest set of nearly equal window widths. A window costs an addition for each scalar, and about one
 * more for each bucket.
 */
function windowWidths(scalarCount: number): number[] {
  const cost = (widths: number[]): number => widths.reduce((sum, width) => sum + scalarCount + 2 ** (width - 1), 0);
  return Array.from({ length: 48 }, (_, i) => Math.ceil(SCALAR_BITS / WIDEST) + i)
    .map(count => Array.from({ length: count }, (_, i) => Math.floor((SCALAR_BITS + i) / count)))
    .reduce((best, widths) => (cost(widths) < cost(best) ? widths : best));
}

/** A list of references, each with the group that it is to be summed in. */
interface Assignment {
  readonly references: Int32Array;
  readonly groups: Int32Array;
}

/**
 * Sums each point into the bucket for its digit's absolute value. Booth's recoding reads a digit from its window and
 * the bit below, so no window waits for a carry.
 */
function fillBuckets(
  store: PointStore,
  { references, groups }: Assignment,
  points: Int32Array,
  scalars: Uint32Array,
  start: number,
  width: number,
): Int32Array {
  const word = Math.max(start - 1, 0) >> 5;
  const shift = Math.max(start - 1, 0) & 31;
  const mask = 2 ** (width + 1) - 1;
  let count = 0;
  for (let i = 0; i < points.length; i++) {
    const at = i * SCALAR_WORDS + word;
    const shifted = (scalars[at]! >>> shift) | ((scalars[at + 1]! << 1) << (31 - shift));
    const bits = (start === 0 ? shifted << 1 : shifted) & mask;
    const negative = bits >> width;
    const size = ((bits ^ (-negative & mask)) + 1) >> 1;
    if (size === 0 || points[i] === 0) continue;
    references[count] = points[i]! + negative;
    groups[count++] = size;
  }
  return store.sumByGroup(references, groups, count, 2 ** (width - 1) + 1);
}

/**
 * Turns Σ k·bucket[k] into Σ 2^i·result[i]. The usual running sum is one chain, which cannot be batched. Instead the
 * buckets are laid out as a square, whose rows and columns are summed, and then those sums by each bit of their index.
 */
function weighBuckets(
  store: PointStore,
  { references, groups }: Assignment,
  buckets: Int32Array,
  width: number,
): Int32Array {
  const lowBits = width >> 1;
  const columns = 2 ** lowBits;
  let count = 0;
  function assign(reference: number, group: number): void {
    references[count] = reference;
    groups[count++] = group;
  }

  for (let k = 1; k < buckets.length; k++) {
    if (!buckets[k]) continue;
    if (k & (columns - 1)) assign(buckets[k]!, k & (columns - 1));
    if (k >> lowBits) assign(buckets[k]!, columns + (k >> lowBits));
  }
  const lines = store.sumByGroup(references, groups, count, columns + (buckets.length >> lowBits) + 1);

  count = 0;
  lines.forEach((line, i) => {
    const weight = i < columns ? i : (i - columns) << lowBits;
    for (let bit = 0; line && bit < width; bit++) if ((weight >> bit) & 1) assign(line, bit);
  });
  return store.sumByGroup(references, groups, count, width);
}

/** Σ scalar·point, encoded like the points. */
export async function msmVariableTime(terms: Terms, kernel?: MsmKernel): Promise<Uint8Array> {
  const group = (await loadCurve())[terms.group];
  kernel ??= await msmKernels.fastest();

  const { indices, scalarNumbers, scalars, scalarCount } = selectTerms(terms);
  const widths = windowWidths(scalarCount);

  // Each of the two steps of `weighBuckets` lists at most this many references.
  const weighed = 2 ** Math.max(...widths);
  const store = createPointStore(kernel, terms.group, group, 2 * indices.length + weighed);
  const longest = Math.max(indices.length, weighed);
  const assignment = { references: new Int32Array(longest), groups: new Int32Array(longest) };
  store.add(terms.points, indices, assignment.references);
  const points = store.sumByGroup(assignment.references, scalarNumbers, indices.length, scalarCount);
  const release = store.mark();

  const byBit: Point[] = [];
  for (const width of widths) {
    const buckets = fillBuckets(store, assignment, points, scalars, byBit.length, width);
    for (const reference of weighBuckets(store, assignment, buckets, width)) byBit.push(store.read(reference));
    release();
  }
  return group.encode(byBit.reduceRight((sum, point) => group.add(group.double(sum), point)));
}
