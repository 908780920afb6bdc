// Many affine additions with one inversion between them (Montgomery's trick): six products each in G1, where a
// projective addition takes at least ten. In G2 the batch inverts norms, so that it too runs in the base field.
import { FP_BYTES, type GroupName, NONRESIDUE } from '../../src/bls12-377/parameters.ts';
import { BATCH_SIZE, ENTRY, ENTRY_WORDS } from '../../src/msm/layout.ts';
import { FIELD_377, type UnaryOperation } from '../codegen/field.ts';
import { i32, type I32, i64, item, offset, type Pointer } from '../codegen/instructions.ts';
import { invertVariableTime } from '../codegen/inverse.ts';
import { range, regroup } from '../codegen/limbs.ts';
import type { Body, Module } from '../codegen/module.ts';
import type { Lanes, Term } from './lanes.ts';

/** A coordinate: a vector for each of its one or two coefficients. */
type Coordinate = readonly Pointer[];

/**
 * A coordinate whose coefficients are sums that have not been emitted yet, so that later terms can join them for free.
 */
type Pending = readonly (readonly Term[])[];

const ENTRY_BYTES = 4 * ENTRY_WORDS;
const U_SQUARED = Number(NONRESIDUE);

const pending = (a: Coordinate): Pending => a.map(c => [[1, c]]);
const minus = (a: Pending, ...others: Coordinate[]): Pending =>
  a.map((terms, i) => [...terms, ...others.map((other): Term => [-1, other[i]!])]);

/** Emits arithmetic on coordinates of either group. */
function arithmeticIn(module: Module, f: Body, lanes: Lanes) {
  const fresh = (): number => module.reserve(lanes.count * lanes.elementSize);
  function times(a: Pointer, b: Pointer): Pointer {
    const out = fresh();
    f.emit(a === b ? lanes.square(out, a) : lanes.mul(out, a, b));
    return out;
  }
  function sum(terms: readonly Term[], into?: Pointer): Pointer {
    if (!into && terms.length === 1 && terms[0]![0] === 1) return terms[0]![1];
    const out = into ?? fresh();
    lanes.sum(f, out, terms);
    return out;
  }
  const weighted = (factors: number[], vectors: Coordinate): Term[] => factors.map((k, i) => [k, vectors[i]!]);

  return {
    fresh,
    times,
    settle: (a: Pending, into?: Coordinate): Coordinate => a.map((terms, i) => sum(terms, into?.[i])),

    /** a·b by Karatsuba. With a `sign` of −1, it multiplies a by the conjugate of b. */
    mul: (a: Coordinate, b: Coordinate, sign = 1): Pending => {
      const v = a.map((c, i) => times(c, b[i]!));
      if (a.length === 1) return pending(v);
      const mixed = times(sum(weighted([1, 1], a)), sum(weighted([1, sign], b)));
      return [weighted([1, sign * U_SQUARED], v), weighted([1, -1, -sign], [mixed, ...v])];
    },

    square: (a: Coordinate): Pending => {
      const product = times(a[0]!, a.at(-1)!);
      if (a.length === 1) return pending([product]);
      const mixed = times(sum(weighted([1, 1], a)), sum(weighted([1, U_SQUARED], a)));
      return [weighted([1, -1 - U_SQUARED], [mixed, product]), weighted([2], [product])];
    },

    norm: (a: Coordinate, into: Pointer): Pointer => {
      const squares = a.map(c => times(c, c));
      return sum(weighted([1, -U_SQUARED], squares), into);
    },
  };
}

function defineBatchAdd(module: Module, lanes: Lanes, invert: UnaryOperation, group: GroupName): void {
  const degree = group === 'g1' ? 1 : 2;
  const vectorSize = lanes.count * lanes.elementSize;
  const stride = lanes.count * ENTRY_BYTES;

  // For each vector of entries, the first pass keeps the product of all earlier denominators, and its own operands.
  const slotSize = (degree === 1 ? 4 : 8) * vectorSize;
  const slots = module.reserve((BATCH_SIZE / lanes.count + 1) * slotSize);
  const inverse = module.reserve(vectorSize);
  function partsOf(slot: Pointer) {
    const coordinate = (n: number): Coordinate =>
      range(degree).map(i => offset(slot, (1 + n * degree + i) * vectorSize));
    const run = coordinate(2);
    const denominator = degree === 1 ? run[0]! : coordinate(3)[0]!;
    return { earlier: slot, x1: coordinate(0), x2: coordinate(1), run, denominator };
  }

  const wordsOf = (f: Body, entries: Pointer, word: number): I32[] =>
    range(lanes.count).map(lane => f.let(i32.load(entries, lane * ENTRY_BYTES + 4 * word)));
  const elementsOf = (f: Body, references: I32[], index: number): Pointer[] =>
    references.map(reference => f.let(i32.add(i32.and(reference, ~1), index * lanes.elementSize)));

  const forward = module.func(`${group}_forward`, ['i32', 'i32'], 'i32', (f, entries, slot) => {
    const { settle, norm } = arithmeticIn(module, f, lanes);
    const { earlier, x1, x2, run, denominator } = partsOf(slot);
    const left = wordsOf(f, entries, ENTRY.left);
    const right = wordsOf(f, entries, ENTRY.right);
    x1.forEach((c, i) => lanes.gather(f, c, elementsOf(f, left, i)));
    x2.forEach((c, i) => lanes.gather(f, c, elementsOf(f, right, i)));
    settle(minus(pending(x2), x1), run);
    if (degree === 2) norm(run, denominator);

    const next = offset(slot, slotSize);
    f.emit(lanes.mul(next, earlier, denominator));
    const skipped = f.let(lanes.anyZero(next));
    f.if(skipped, () => f.emit(lanes.mul(next, earlier, lanes.one)));
    f.emit(...range(lanes.count).map(lane => i32.store(entries, lane * ENTRY_BYTES + 4 * ENTRY.skipped, skipped)));
    f.return(skipped);
  });

  const backward = module.func(`${group}_backward`, ['i32', 'i32'], 'void', (f, entries, slot) => {
    const { fresh, times, settle, mul, square } = arithmeticIn(module, f, lanes);
    const { earlier, x1, x2, run, denominator } = partsOf(slot);
    const yOf = (word: number): Coordinate => {
      const references = wordsOf(f, entries, word);
      const negated = references.map(reference => i32.and(reference, 1));
      return range(degree).map(i => {
        const y = fresh();
        lanes.gather(f, y, elementsOf(f, references, degree + i), negated);
        return y;
      });
    };
    const y1 = yOf(ENTRY.left);
    const y2 = yOf(ENTRY.right);
    const overDenominator = times(inverse, earlier);
    const rise = settle(minus(pending(y2), y1));
    const numerator = degree === 1 ? rise : settle(mul(rise, run, -1));
    const slope = numerator.map(c => times(c, overDenominator));
    const x3 = settle(minus(square(slope), x1, x2));
    f.emit(lanes.mul(inverse, inverse, denominator));
    const y3 = settle(minus(mul(slope, settle(minus(pending(x1), x3))), y1));
    const sums = wordsOf(f, entries, ENTRY.sum);
    [...x3, ...y3].forEach((c, i) => lanes.scatter(f, elementsOf(f, sums, i), c));
  });

  // WebAssembly cannot prefetch. But a tight loop of loads has many cache misses in flight at once, where the
  // arithmetic would wait for each in turn.
  const touch = module.func(`${group}_touch`, ['i32', 'i32'], 'void', (f, list, end) => {
    const seen = f.let(i32.const(0));
    f.for(list, end, ENTRY_BYTES, entry => {
      for (const word of [ENTRY.left, ENTRY.right]) {
        const point = f.let(i32.load(entry, 4 * word));
        for (const i of range(2 * degree)) f.set(seen, i32.xor(seen, i32.load8U(point, i * lanes.elementSize)));
      }
    });
    f.emit(i32.store(module.reserve(4), 0, seen));
  });

  // The list must hold a whole number of vectors of entries. A sum may overwrite its own operand. Returns whether any
  // entry was skipped.
  module.func(`${group}_addBatch`, ['i32', 'i32'], 'i32', (f, list, count) => {
    const end = f.let(i32.add(list, i32.mul(count, ENTRY_BYTES)));
    const slot = f.let(i32.const(slots));
    const anySkipped = f.let(i32.const(0));
    f.emit(touch(list, end), lanes.mul(slot, lanes.one, lanes.one));
    f.for(list, end, stride, entries => {
      f.set(anySkipped, i32.or(anySkipped, forward(entries, slot)));
      f.set(slot, i32.add(slot, slotSize));
    });
    f.emit(invert(inverse, slot));
    f.while(i32.gtU(end, list), () => {
      f.set(end, i32.sub(end, stride));
      f.set(slot, i32.sub(slot, slotSize));
      f.if(i32.eqz(i32.load(end, 4 * ENTRY.skipped)), () => f.emit(backward(end, slot)));
    });
    f.return(anySkipped);
  });
}

/** Inverts every lane with one inversion: Montgomery's trick again, as a tree across the lanes. */
function defineLaneInverse(module: Module, lanes: Lanes): UnaryOperation {
  const { count, elementSize } = lanes;
  const invertBytes = module.func('invertVariableTime', ['i32', 'i32'], 'void', (f, out, bytes) => {
    const { limbBits, limbCount } = FIELD_377;
    const words = range(FP_BYTES / 8).map(i => f.let(i64.load(bytes, 8 * i)));
    const inverse = invertVariableTime(f, FIELD_377, regroup(words, 64, limbBits, limbCount));
    f.emit(...regroup(inverse, limbBits, 64, words.length).map((word, i) => i64.store(out, 8 * i, word)));
  });
  return module.func('fp_invert', ['i32', 'i32'], 'void', (f, out, a) => {
    const { fresh, times } = arithmeticIn(module, f, lanes);
    const row = module.reserve(Math.max(count, 2) * elementSize);
    const bytes = module.reserve(2 * FP_BYTES);
    const inRow = (place: (lane: number) => number): Pointer[] =>
      range(count).map(lane => row + place(lane) * elementSize);
    const inOrder = inRow(lane => lane);

    let product: Pointer = a;
    const partners = range(Math.log2(count)).map(level => {
      const partner = fresh();
      const swapped = inRow(lane => lane ^ (1 << level));
      lanes.scatter(f, inOrder, product);
      lanes.gather(f, partner, swapped);
      product = times(product, partner);
      return partner;
    });

    lanes.scatter(f, inOrder, product);
    f.emit(lanes.encode(bytes, row), invertBytes(bytes, bytes), lanes.decode(row, bytes));
    lanes.gather(f, out, Array<Pointer>(count).fill(row));
    f.emit(...partners.map(partner => lanes.mul(out, out, partner)));
  });
}

/** Everything that `src/msm/kernel.ts` calls. */
export function defineMsmKernel(module: Module, lanes: Lanes): void {
  const { count, elementSize } = lanes;
  const invert = defineLaneInverse(module, lanes);
  defineBatchAdd(module, lanes, invert, 'g1');
  defineBatchAdd(module, lanes, invert, 'g2');

  module.func('elementSize', [], 'i32', f => f.return(i32.const(elementSize)));
  module.func('laneCount', [], 'i32', f => f.return(i32.const(count)));
  for (const [name, outSize, inSize] of [
    ['decode', elementSize, FP_BYTES],
    ['encode', FP_BYTES, elementSize],
  ] as const) {
    module.func(name, ['i32', 'i32', 'i32'], 'void', (f, out, from, elements) =>
      f.for(0, elements, 2, i => f.emit(lanes[name](item(out, i, outSize), item(from, i, inSize)))),
    );
  }
}
