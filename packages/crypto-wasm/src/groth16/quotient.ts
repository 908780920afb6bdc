// The quotient polynomial h = (a·b − c) / Z of a satisfied circuit, by the reduction that arkworks takes from libsnark.
//
// Interpolating a·b on the coset g·domain gives it modulo X^size − g^size, which is h·(g^size − 1) + c. So c need not
// be evaluated on the coset, and six transforms do the work of the usual seven. They are split into four tasks, of
// which three are independent.
import { concatBytes } from '@noble/curves/utils.js';
import { SCALAR_BYTES } from '../bls12-377/parameters.ts';
import { kernelPair } from '../fastest-kernel.ts';
import { fieldBytes, Fq } from '../fields.ts';
import { type KernelMemory, layOut } from '../heap.ts';

/** The size of one element in the integer kernels' representation. */
export const ELEMENT_BYTES = 36;

/** The two factors of each constraint, as elements. `a` is the longer, and the rest of the domain is zero. */
export type Rows = Record<'a' | 'b', Uint8Array>;

/** The values over a whole domain, in the representation of the kernel that computed them. */
type Vectors = Uint8Array;

/** The exports of `build/quotient/transform.ts`. */
export type QuotientKernel = KernelMemory &
  Record<'laneCount' | 'vectorSize', () => number> &
  Record<
    'load' | 'store' | 'powers' | 'mulEach' | 'subEach' | 'gather' | 'butterflies' | 'transpose' | 'scatter',
    (...operands: number[]) => void
  >;

export const quotientKernels = kernelPair<QuotientKernel>({
  integer: new URL('../../generated/quotient-integer.wasm', import.meta.url),
  float: new URL('../../generated/quotient-float.wasm', import.meta.url),
});

/** A generator of the field's multiplicative group. It determines the root of unity that the keys were made for. */
const GENERATOR = 22n;

/** The transform treats its input as a nearly square matrix, and the kernels support sides up to this length. */
const LONGEST_SIDE = 256;

export const domainOf = ({ a }: Rows): number => 2 ** Math.ceil(Math.log2(a.length / ELEMENT_BYTES));

/** X[k] = factor·after^k · Σ x[i]·before^i·root^(i·k) */
type Weights = { root: bigint } & Partial<Record<'factor' | 'before' | 'after', bigint>>;

function createWorkspace(kernel: QuotientKernel, size: number) {
  const lanes = kernel.laneCount();
  const vector = kernel.vectorSize();
  const height = 2 ** (Math.log2(size) >> 1);
  const width = size / height;
  if (height < lanes || width > LONGEST_SIDE) throw new RangeError(`No transform has ${size} points.`);
  const whole = (size / lanes) * vector;
  const side = width * vector;
  const at = layOut(kernel, {
    x: whole,
    y: whole,
    spare: whole,
    scalars: 2 * SCALAR_BYTES,
    order: 4 * width,
    column: side,
    roots: side,
    factors: side,
    firsts: side,
    steps: side,
  });
  const memory = new Uint8Array(kernel.memory.buffer);
  const order = new Int32Array(memory.buffer, at.order, width);

  function powers(out: number, first: bigint, ratio: bigint, length: number, times: number): void {
    memory.set(concatBytes(fieldBytes(first), fieldBytes(ratio)), at.scalars);
    kernel.powers(out, at.scalars, length, times);
  }

  /** Transforms each column of a matrix, a vector's worth at a time, into `at.column`. */
  function eachColumn(from: number, rows: number, root: bigint, factors: number, use: (block: number) => void): void {
    const blocks = size / rows / lanes;
    order[0] = 0;
    for (let i = 1; i < rows; i++) order[i] = (order[i >> 1]! >> 1) + (i & 1) * (rows >> 1);
    powers(at.roots, 1n, Fq.pow(root, BigInt(size / rows)), rows / 2, lanes);
    for (let block = 0; block < blocks; block++) {
      kernel.gather(at.column, from + block * vector, blocks * vector, rows, at.order, factors);
      kernel.butterflies(at.column, at.roots, rows);
      use(block);
    }
  }

  return {
    at,
    count: size / lanes,
    root: Fq.pow(GENERATOR, (Fq.ORDER - 1n) / BigInt(size)),
    /** 1/(size·(g^size − 1)) */
    scale: Fq.inv(Fq.mul(BigInt(size), Fq.pow(GENERATOR, BigInt(size)) - 1n)),
    put: (out: number, vectors: Vectors): void => memory.set(vectors, out),
    take: (from: number, length = whole): Uint8Array => memory.slice(from, from + length),
    load: (out: number, elements: Uint8Array): void => {
      memory.fill(0, out, out + whole).set(elements, at.spare);
      kernel.load(out, at.spare, elements.length / ELEMENT_BYTES);
    },
    /** In place, by Bailey's four steps, so that every lane is busy and a column fits the cache. */
    transform: (data: number, { root, factor = 1n, before = 1n, after = 1n }: Weights): void => {
      const stride = (height / lanes) * vector;
      powers(at.factors, 1n, Fq.pow(before, BigInt(width)), height, lanes);
      powers(at.firsts, factor, before, width, 1);
      powers(at.steps, after, root, width, 1);
      eachColumn(data, height, root, at.factors, block => {
        const first = at.firsts + block * vector;
        const step = at.steps + block * vector;
        kernel.transpose(at.spare + block * lanes * stride, stride, at.column, height, first, step);
      });
      powers(at.factors, 1n, Fq.pow(after, BigInt(height)), width, lanes);
      eachColumn(at.spare, width, root, 0, block =>
        kernel.scatter(data + block * vector, stride, at.column, width, at.factors),
      );
    },
  };
}

/** Converts one factor's evaluations on the domain to its evaluations on the coset. */
export async function moveToCoset(
  { size, row }: { size: number; row: Uint8Array },
  kernel?: QuotientKernel,
): Promise<Vectors> {
  const { at, root, load, transform, take } = createWorkspace(kernel ?? (await quotientKernels.fastest()), size);
  load(at.x, row);
  transform(at.x, { root: Fq.inv(root), factor: Fq.inv(BigInt(size)) });
  transform(at.x, { root, before: GENERATOR });
  return take(at.x);
}

/** The coefficients of c / (g^size − 1). On the domain, c is a·b. */
export async function interpolateProducts(rows: Rows, kernel?: QuotientKernel): Promise<Vectors> {
  kernel ??= await quotientKernels.fastest();
  const { at, count, root, scale, load, transform, take } = createWorkspace(kernel, domainOf(rows));
  load(at.x, rows.a);
  load(at.y, rows.b);
  kernel.mulEach(at.x, at.x, at.y, count);
  transform(at.x, { root: Fq.inv(root), factor: scale });
  return take(at.x);
}

/** The coefficients of h as little-endian scalars, from the results of `moveToCoset` and `interpolateProducts`. */
export async function findQuotient(
  { size, a, b, c }: { size: number } & Record<'a' | 'b' | 'c', Vectors>,
  kernel?: QuotientKernel,
): Promise<Uint8Array> {
  kernel ??= await quotientKernels.fastest();
  const { at, count, root, scale, put, transform, take } = createWorkspace(kernel, size);
  put(at.x, a);
  put(at.y, b);
  kernel.mulEach(at.x, at.x, at.y, count);
  transform(at.x, { root: Fq.inv(root), factor: scale, after: Fq.inv(GENERATOR) });
  put(at.y, c);
  kernel.subEach(at.x, at.x, at.y, count);
  kernel.store(at.spare, at.x, size - 1);
  return take(at.spare, (size - 1) * SCALAR_BYTES);
}
