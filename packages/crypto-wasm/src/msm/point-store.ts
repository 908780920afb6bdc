// Stores affine points in the kernel's memory and sums them by group, which is all that a multi-scalar multiplication
// needs. A point is identified by a reference: its address, plus 1 if it is negated. 0 is the identity.
import type { Group, Point } from '../bls12-377/group.ts';
import { FP_BYTES, LARGER_Y_FLAG, POINT_BYTES, type GroupName } from '../bls12-377/parameters.ts';
import { layOut } from '../heap.ts';
import type { MsmKernel } from './kernel.ts';
import { BATCH_SIZE, ENTRY, ENTRY_WORDS } from './layout.ts';

export interface PointStore {
  /**
   * Stores the encoded points at `indices`, and writes their references. The indices must ascend, and no point may be
   * the identity.
   */
  readonly add: (points: Uint8Array, indices: readonly number[], references: Int32Array) => void;
  /** The sum of each group, where `references[i]` belongs to `groups[i]`. */
  readonly sumByGroup: (references: Int32Array, groups: Int32Array, count: number, groupCount: number) => Int32Array;
  readonly read: (reference: number) => Point;
  /** Returns a function that frees every point allocated after this call. */
  readonly mark: () => () => void;
}

const STAGED = 512;

/** There is room for `capacity` points: those added, and one for every two that are summed. */
export function createPointStore(kernel: MsmKernel, name: GroupName, group: Group, capacity: number): PointStore {
  const encodedSize = POINT_BYTES[name];
  const elements = encodedSize / FP_BYTES;
  const pointSize = elements * kernel.elementSize();
  const lanes = kernel.laneCount();
  const addBatch = kernel[`${name}_addBatch`];
  const at = layOut(kernel, {
    list: 4 * ENTRY_WORDS * BATCH_SIZE,
    bytes: STAGED * encodedSize,
    points: capacity * pointSize,
  });
  const list = new Int32Array(kernel.memory.buffer, at.list, ENTRY_WORDS * BATCH_SIZE);
  const encoded = new Uint8Array(kernel.memory.buffer, at.bytes, encodedSize);
  const staged = new Uint8Array(kernel.memory.buffer, at.bytes, STAGED * encodedSize);

  let free = at.points;
  let queued = 0;
  /** The addresses of this round's sums that turned out to be the identity. */
  const vanished = new Set<number>();

  function write(address: number, bytes: Uint8Array): void {
    encoded.set(bytes);
    encoded[encodedSize - 1]! &= ~LARGER_Y_FLAG;
    kernel.decode(address, at.bytes, elements);
  }

  function read(reference: number): Point {
    if (reference === 0) return group.identity;
    kernel.encode(at.bytes, reference & ~1, elements);
    const point = group.decodeUnchecked(encoded);
    return reference & 1 ? group.negate(point) : point;
  }

  function flush(): void {
    const end = queued * ENTRY_WORDS;
    // Fill the last vector by repeating an entry.
    for (; queued % lanes !== 0; queued++) list.copyWithin(queued * ENTRY_WORDS, end - ENTRY_WORDS, end);
    if (queued > 0 && addBatch(at.list, queued)) {
      // The affine formula fails for equal or opposite operands, so skipped entries use the slower complete formulas.
      for (let entry = 0; entry < end; entry += ENTRY_WORDS) {
        if (!list[entry + ENTRY.skipped]) continue;
        const sum = group.add(read(list[entry + ENTRY.left]!), read(list[entry + ENTRY.right]!));
        if (group.isIdentity(sum)) vanished.add(list[entry + ENTRY.sum]!);
        else write(list[entry + ENTRY.sum]!, group.encode(sum));
      }
    }
    queued = 0;
  }

  /**
   * Queues the sums of adjacent pairs in one run, and leaves their references at its front. Returns the run's new
   * length.
   */
  function halve(members: Int32Array, start: number, length: number, inPlace: boolean): number {
    const pairs = length >> 1;
    for (let i = 0; i < pairs; i++) {
      const left = members[start + 2 * i]!;
      const sum = inPlace ? left & ~1 : (free += pointSize) - pointSize;
      const entry = queued * ENTRY_WORDS;
      list[entry + ENTRY.left] = left;
      list[entry + ENTRY.right] = members[start + 2 * i + 1]!;
      list[entry + ENTRY.sum] = members[start + i] = sum;
      if (++queued === BATCH_SIZE) flush();
    }
    if (length & 1) members[start + pairs] = members[start + length - 1]!;
    return length - pairs;
  }

  function dropVanished(members: Int32Array, start: number, length: number): number {
    const left = members.subarray(start, start + length).filter(member => !vanished.has(member));
    members.set(left, start);
    return left.length;
  }

  function sumByGroup(references: Int32Array, groups: Int32Array, count: number, groupCount: number): Int32Array {
    // A counting sort gives each group a run of `members`.
    const starts = new Int32Array(groupCount + 1);
    const lengths = new Int32Array(groupCount);
    for (let i = 0; i < count; i++) starts[groups[i]! + 1]!++;
    for (let g = 0; g < groupCount; g++) starts[g + 1]! += starts[g]!;
    const members = new Int32Array(count);
    for (let i = 0; i < count; i++) members[starts[groups[i]!]! + lengths[groups[i]!]!++] = references[i]!;

    // No addition of a round depends on another. After the first, each left operand is a sum, and can be overwritten:
    // an operand that was left over stays last in its run.
    for (let round = 0, unfinished = true; unfinished; round++) {
      unfinished = false;
      for (let g = 0; g < groupCount; g++) {
        if (lengths[g]! < 2) continue;
        lengths[g] = halve(members, starts[g]!, lengths[g]!, round > 0);
        unfinished ||= lengths[g]! > 1;
      }
      flush();
      if (vanished.size === 0) continue;
      for (let g = 0; g < groupCount; g++) if (lengths[g]) lengths[g] = dropVanished(members, starts[g]!, lengths[g]!);
      vanished.clear();
    }
    for (let g = 0; g < groupCount; g++) lengths[g] = lengths[g] ? members[starts[g]!]! : 0;
    return lengths;
  }

  return {
    sumByGroup,
    read,
    add(points, indices, references) {
      // One copy for many points, since a copy from shared memory is slow to start.
      for (let i = 0, first = -STAGED; i < indices.length; i++, free += pointSize) {
        if (indices[i]! >= first + STAGED) {
          first = indices[i]!;
          staged.set(points.subarray(first * encodedSize, (first + STAGED) * encodedSize));
        }
        const start = (indices[i]! - first) * encodedSize;
        staged[start + encodedSize - 1]! &= ~LARGER_Y_FLAG;
        kernel.decode((references[i] = free), at.bytes + start, elements);
      }
    },
    mark() {
      const marked = free;
      return () => {
        free = marked;
      };
    },
  };
}
