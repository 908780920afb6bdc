// G1 and G2, one point at a time, with the encodings of arkworks 0.4.
import { concatBytes, equalBytes } from '@noble/curves/utils.js';
import { power, type CoordinateField } from './coordinates.ts';
import type { Kernel, Limbs } from './kernel.ts';
import { IDENTITY_FLAG, LARGER_Y_FLAG, POINT_BYTES, SCALAR_BYTES, SEED, type GroupName } from './parameters.ts';

/** Projective coordinates (X : Y : Z), one after another. */
export type Point = Limbs;

export interface Group {
  readonly identity: Point;
  readonly add: (p: Point, q: Point) => Point;
  readonly double: (p: Point) => Point;
  readonly negate: (p: Point) => Point;
  readonly isIdentity: (p: Point) => boolean;
  /** The same point with Z = 1. It must not be the identity. */
  readonly normalize: (p: Point) => Point;
  /**
   * Σ scalar·point for a few terms. It does the same operations for any scalars, but its table lookups depend on their
   * digits.
   */
  readonly combine: (terms: readonly (readonly [bigint, Point])[]) => Point;
  /** Decodes an uncompressed point with no validation, so the source must be trusted. */
  readonly decodeUnchecked: (bytes: Uint8Array) => Point;
  readonly encode: (p: Point) => Uint8Array;
  /** Undefined unless the bytes are the canonical encoding of a point on the curve and in the prime-order subgroup. */
  readonly decompress: (bytes: Uint8Array) => Point | undefined;
  readonly compress: (p: Point) => Uint8Array;
}

const FLAGS = IDENTITY_FLAG | LARGER_Y_FLAG;
const DIGIT_BITS = 4;

function withFlags(bytes: Uint8Array, flags: number): Uint8Array {
  const copy = Uint8Array.from(bytes);
  copy[copy.length - 1] = (bytes.at(-1)! & ~FLAGS) | flags;
  return copy;
}

/** `b` is the constant of the curve y² = x³ + b. */
export function createGroup(kernel: Kernel, name: GroupName, field: CoordinateField, b: Limbs): Group {
  const { size, zero, one, mul, equals } = field;
  const coordinateBytes = POINT_BYTES[name] / 2;
  const add = kernel.operation(`${name}_add`, 3 * size);
  const double = kernel.operation(`${name}_double`, 3 * size);
  const endomorphism = kernel.operation(`${name}_endomorphism`, 3 * size);
  const identity = concatBytes(zero, one, zero);
  const split = (p: Point) => [p.subarray(0, size), p.subarray(size, 2 * size), p.subarray(2 * size)] as const;

  function isIdentity(p: Point): boolean {
    const [, y, z] = split(p);
    // The addition formulas give (0 : 0 : 0) when they fail outside the subgroup, and that must not count as the
    // identity.
    return equals(z, zero) && !equals(y, zero);
  }

  function negate(p: Point): Point {
    const [x, y, z] = split(p);
    return concatBytes(x, field.negate(y), z);
  }

  function normalize(p: Point): Point {
    const [x, y, z] = split(p);
    const inverse = field.invert(z);
    return concatBytes(mul(x, inverse), mul(y, inverse), one);
  }

  /** Scott, "A note on group membership tests for G1, G2 and GT on BLS pairing-friendly curves". */
  function isInGroup(p: Point): boolean {
    const timesSeed = (q: Point): Point => power(q, SEED, double, add);
    return isIdentity(add(endomorphism(p), name === 'g1' ? timesSeed(timesSeed(p)) : negate(timesSeed(p))));
  }

  function serialize(p: Point, coordinates: 1 | 2): Uint8Array {
    if (isIdentity(p)) return withFlags(new Uint8Array(coordinates * coordinateBytes), IDENTITY_FLAG);
    const [x, y] = split(normalize(p));
    const bytes = concatBytes(...[x, y].slice(0, coordinates).map(c => field.toBytes(c)));
    return withFlags(bytes, field.isLarger(y) ? LARGER_Y_FLAG : 0);
  }

  return {
    identity,
    add,
    double,
    negate,
    isIdentity,
    normalize,
    encode: p => serialize(p, 2),
    compress: p => serialize(p, 1),

    combine(terms) {
      const tables = terms.map(([, point]) => {
        const multiples: Point[] = [identity];
        while (multiples.length < 2 ** DIGIT_BITS) multiples.push(add(multiples.at(-1)!, point));
        return multiples;
      });
      let sum: Point = identity;
      for (let shift = 8 * SCALAR_BYTES - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
        for (let i = 0; i < DIGIT_BITS; i++) sum = double(sum);
        terms.forEach(([scalar], i) => {
          sum = add(sum, tables[i]![Number(BigInt.asUintN(DIGIT_BITS, scalar >> BigInt(shift)))]!);
        });
      }
      return sum;
    },

    decodeUnchecked(bytes) {
      if (bytes.at(-1)! & IDENTITY_FLAG) return identity;
      const x = bytes.subarray(0, coordinateBytes);
      const y = withFlags(bytes.subarray(coordinateBytes), 0);
      return concatBytes(field.fromBytes(x), field.fromBytes(y), one);
    },

    decompress(bytes) {
      if (bytes.length !== coordinateBytes) return undefined;
      const flags = bytes.at(-1)! & FLAGS;
      if (flags & IDENTITY_FLAG) return equalBytes(bytes, serialize(identity, 1)) ? identity : undefined;
      const encodedX = withFlags(bytes, 0);
      const x = field.fromBytes(encodedX);
      if (!equalBytes(field.toBytes(x), encodedX)) return undefined;
      const y = field.sqrtVariableTime(field.add(mul(mul(x, x), x), b));
      if (!y) return undefined;
      const point = concatBytes(x, field.isLarger(y) === (flags === LARGER_Y_FLAG) ? y : field.negate(y), one);
      return isInGroup(point) ? point : undefined;
    },
  };
}
