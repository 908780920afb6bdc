// Fp and Fp2, the fields that the coordinates of G1 and G2 lie in, behind one interface.
import { bytesToNumberLE, concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import { FP_SIZE, type Kernel, type Limbs } from './kernel.ts';
import { FP_BYTES, NONRESIDUE, PRIME } from './parameters.ts';

export interface CoordinateField {
  readonly size: number;
  readonly zero: Limbs;
  readonly one: Limbs;
  readonly add: (a: Limbs, b: Limbs) => Limbs;
  readonly negate: (a: Limbs) => Limbs;
  readonly mul: (a: Limbs, b: Limbs) => Limbs;
  readonly invert: (a: Limbs) => Limbs;
  readonly equals: (a: Limbs, b: Limbs) => boolean;
  readonly sqrtVariableTime: (a: Limbs) => Limbs | undefined;
  /** Reduces each little-endian coefficient. */
  readonly fromBytes: (bytes: Uint8Array) => Limbs;
  readonly toBytes: (a: Limbs) => Uint8Array;
  /** Whether a > −a, comparing the highest coefficient first. */
  readonly isLarger: (a: Limbs) => boolean;
}

/** p − 1 = 2^TWO_ADICITY · ODD_PART. */
const TWO_ADICITY = 46;
const ODD_PART = PRIME >> BigInt(TWO_ADICITY);

/** Square and multiply, for a public positive exponent. */
export function power<T>(base: T, exponent: bigint, square: (a: T) => T, mul: (a: T, b: T) => T): T {
  let result = base;
  for (const bit of exponent.toString(2).slice(1)) result = bit === '1' ? mul(square(result), base) : square(result);
  return result;
}

function arithmetic(kernel: Kernel, name: string, size: number, toBytes: (a: Limbs) => Uint8Array) {
  const negate = kernel.operation(`${name}_negate`, size);
  return {
    size,
    zero: new Uint8Array(size),
    add: kernel.operation(`${name}_add`, size),
    negate,
    mul: kernel.operation(`${name}_mul`, size),
    invert: kernel.operation(`${name}_invert`, size),
    equals: kernel.predicate(`${name}_equals`),
    toBytes,
    isLarger: (a: Limbs) => bytesToNumberLE(toBytes(a)) > bytesToNumberLE(toBytes(negate(a))),
  };
}

const constant = (fromBytes: CoordinateField['fromBytes'], value: bigint): Limbs =>
  fromBytes(numberToBytesLE((value + PRIME) % PRIME, FP_BYTES));

export function createFp(kernel: Kernel): CoordinateField {
  const field = arithmetic(kernel, 'fp', FP_SIZE, kernel.operation('fp_toBytes', FP_BYTES));
  const { mul, equals, zero } = field;
  const square = kernel.operation('fp_square', FP_SIZE);
  const fromBytes = kernel.operation('fp_fromBytes', FP_SIZE);
  const one = constant(fromBytes, 1n);
  const rootOfUnity = power(constant(fromBytes, NONRESIDUE), ODD_PART, square, mul);

  /** Tonelli and Shanks. Throughout, root² = a·error, and each pass lowers the order of the error. */
  function sqrtVariableTime(a: Limbs): Limbs | undefined {
    if (equals(a, zero)) return zero;
    const partial = power(a, ODD_PART >> 1n, square, mul);
    let root = mul(a, partial);
    let error = mul(root, partial);
    let generator = rootOfUnity;
    let generatorOrder = TWO_ADICITY;
    while (!equals(error, one)) {
      let errorOrder = 0;
      for (let probe = error; !equals(probe, one); probe = square(probe)) errorOrder++;
      if (errorOrder === generatorOrder) return undefined;
      for (; generatorOrder > errorOrder + 1; generatorOrder--) generator = square(generator);
      root = mul(root, generator);
      generator = square(generator);
      generatorOrder = errorOrder;
      error = mul(error, generator);
    }
    return root;
  }

  return { ...field, one, fromBytes, sqrtVariableTime };
}

export function createFp2(kernel: Kernel, fp: CoordinateField): CoordinateField {
  const halves = (a: Uint8Array) => [a.subarray(0, a.length / 2), a.subarray(a.length / 2)] as const;
  const nonresidue = constant(fp.fromBytes, NONRESIDUE);
  const half = constant(fp.fromBytes, (PRIME + 1n) / 2n);

  /** Adj and Rodríguez-Henríquez, "Square root computation over even extension fields", algorithm 8. */
  function sqrtVariableTime(a: Limbs): Limbs | undefined {
    const [a0, a1] = halves(a);
    if (fp.equals(a1, fp.zero)) {
      const real = fp.sqrtVariableTime(a0);
      if (real) return concatBytes(real, fp.zero);
      return concatBytes(fp.zero, fp.sqrtVariableTime(fp.mul(a0, fp.invert(nonresidue)))!);
    }
    const norm = fp.sqrtVariableTime(fp.add(fp.mul(a0, a0), fp.negate(fp.mul(nonresidue, fp.mul(a1, a1)))));
    if (!norm) return undefined;
    const rootWith = (n: Limbs) => fp.sqrtVariableTime(fp.mul(fp.add(a0, n), half));
    const c0 = rootWith(norm) ?? rootWith(fp.negate(norm))!;
    return concatBytes(c0, fp.mul(fp.mul(a1, half), fp.invert(c0)));
  }

  return {
    ...arithmetic(kernel, 'fp2', 2 * FP_SIZE, a => concatBytes(...halves(a).map(c => fp.toBytes(c)))),
    one: concatBytes(fp.one, fp.zero),
    fromBytes: bytes => concatBytes(...halves(bytes).map(c => fp.fromBytes(c))),
    sqrtVariableTime,
  };
}
