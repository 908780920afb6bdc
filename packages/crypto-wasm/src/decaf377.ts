// The decaf377 group in plain BigInt arithmetic, after the protocol specification's "decaf377" chapter.
import { edwards, type EdwardsPoint } from '@noble/curves/abstract/edwards.js';
import { FpIsSquare } from '@noble/curves/abstract/modular.js';
import { fieldBytes, Fq, Fr, parseFq } from './fields.ts';

/**
 * One of the two curve points, (x, y) and (−x, −y), that represent an element of the group. Add and multiply with the
 * point's methods, but compare and serialize with this module's `equals` and `encode`: the point's own methods
 * distinguish the two representatives.
 */
export type Element = EdwardsPoint;

/** The curve is −x² + y² = 1 + D·x²y². */
export const D = 3021n;

/** The non-square that the specification fixes for square roots and the Elligator map. */
export const ZETA = 2841681278031794617739547238867782961338435681360110683443920362658525667816n;

const mod = (value: bigint): bigint => Fq.create(value);
const isNegative = (value: bigint): boolean => (mod(value) & 1n) === 1n;
const abs = (value: bigint): bigint => mod(isNegative(value) ? -value : value);

/** √(1/x) where x is a square, else √(ζ/x). Zero counts as a non-square whose root is zero. */
function inverseSqrt(x: bigint): { wasSquare: boolean; root: bigint } {
  if (mod(x) === 0n) return { wasSquare: false, root: 0n };
  const inverse = Fq.inv(mod(x));
  const wasSquare = FpIsSquare(Fq, inverse);
  return { wasSquare, root: Fq.sqrt(wasSquare ? inverse : Fq.mul(ZETA, inverse)) };
}

function coordinatesOf(s: bigint): { x: bigint; y: bigint } | undefined {
  if (isNegative(s)) return undefined;
  const u1 = mod(1n - s * s);
  const u2 = mod(u1 * u1 - 4n * D * s * s);
  const { wasSquare, root } = inverseSqrt(u2 * u1 * u1);
  if (!wasSquare) return undefined;
  const v = isNegative(2n * s * u1 * root) ? -root : root;
  return { x: mod(2n * s * u1 * v * v * u2), y: mod((1n + s * s) * v * u1) };
}

const Point = edwards(
  {
    p: Fq.ORDER,
    n: Fr.ORDER,
    h: 4n,
    a: Fq.neg(1n),
    d: D,
    // The point whose encoding is 8.
    Gx: 4959445789346820725352484487855828915252512307947624787834978378872129235627n,
    Gy: 6060471950081851567114691557659790004756535011754163002297540472747064943288n,
  },
  { Fp: Fq, Fn: Fr },
);

export const basepoint: Element = Point.BASE;
export const identity: Element = Point.ZERO;

export const equals = (p: Element, q: Element): boolean => mod(p.X * q.Y - p.Y * q.X) === 0n;

/** `scalar` times `point`, for any integer, zero included. */
export const multiplyVariableTime = (point: Element, scalar: bigint): Element =>
  point.multiplyUnsafe(Fr.create(scalar));

/** The element that `bytes` encode, or undefined if they are not the canonical encoding of one. */
export function decode(bytes: Uint8Array): Element | undefined {
  const s = parseFq(bytes);
  const coordinates = s === undefined ? undefined : coordinatesOf(s);
  return coordinates && Point.fromAffine(coordinates);
}

/** The encoding as a field element, which is how hashes and circuits take it. */
export function encodeToField({ X, Z, T }: Element): bigint {
  const u1 = mod((X + T) * (X - T));
  const { root } = inverseSqrt(u1 * (-1n - D) * X * X);
  return abs((-1n - D) * root * (abs(root * u1) * Z - T) * X);
}

export const encode = (point: Element): Uint8Array<ArrayBuffer> => fieldBytes(encodeToField(point));

/** The Elligator 2 map from a field element to the group. */
export function encodeToCurve(r0: bigint): Element {
  const r = mod(ZETA * r0 * r0);
  const numerator = mod((r + 1n) * (-1n - 2n * D));
  const denominator = mod((D * r - D - 1n) * ((D + 1n) * r - D));
  const { wasSquare, root } = inverseSqrt(numerator * denominator);
  const x = wasSquare ? root : mod(root * r0);
  const unsigned = mod(x * numerator);
  const t = mod((wasSquare ? -1n : 1n) * x * unsigned * (r - 1n) * (1n + 2n * D) ** 2n - 1n);
  const s = isNegative(unsigned) === wasSquare ? mod(-unsigned) : unsigned;
  // From the Jacobi quartic's (s, t) to the curve: x = 2s / (1 − s²), y = (1 + s²) / t.
  return Point.fromAffine({ x: Fq.div(mod(2n * s), mod(1n - s * s)), y: Fq.div(mod(1n + s * s), t) });
}
