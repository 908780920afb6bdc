// BLS12-377 in BigInt, by the affine textbook formulas. An element is [c0, c1] in Fp2, and G1 keeps c1 at 0.
// A point is [x, y], or null for the identity.
import { invert } from '@noble/curves/abstract/modular.js';
import { bytesToNumberLE, concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import verifyingKeys from '../../../generated/verifying-keys.json' with { type: 'json' };
import { parseVerifyingKey } from '../../groth16/key-format.ts';
import { ORDER, PRIME } from '../parameters.ts';

const mod = x => ((x % PRIME) + PRIME) % PRIME;
const plus = (a, b) => [mod(a[0] + b[0]), mod(a[1] + b[1])];
const minus = (a, b) => [mod(a[0] - b[0]), mod(a[1] - b[1])];
const times = (a, b) => [mod(a[0] * b[0] - 5n * a[1] * b[1]), mod(a[0] * b[1] + a[1] * b[0])];
const over = (a, b) => times(times(a, [b[0], -b[1]]), [invert(mod(b[0] ** 2n + 5n * b[1] ** 2n), PRIME), 0n]);
const same = (a, b) => a[0] === b[0] && a[1] === b[1];
const ZERO = [0n, 0n];

export const negate = p => p && [p[0], minus(ZERO, p[1])];

export function add(p, q) {
  if (!p || !q) return p ?? q;
  if (same(p[0], q[0]) && same(plus(p[1], q[1]), ZERO)) return null;
  const slope = same(p[0], q[0])
    ? over(times([3n, 0n], times(p[0], p[0])), plus(p[1], p[1]))
    : over(minus(q[1], p[1]), minus(q[0], p[0]));
  const x = minus(minus(times(slope, slope), p[0]), q[0]);
  return [x, minus(times(slope, minus(p[0], x)), p[1])];
}

export const multiply = (p, scalar) =>
  [...scalar.toString(2)].reduce((sum, bit) => add(add(sum, sum), bit === '1' ? p : null), null);

export function encode(group, p) {
  const coefficients = (p ?? [ZERO, ZERO]).flatMap(c => (group === 'g1' ? [c[0]] : c));
  const bytes = concatBytes(...coefficients.map(c => numberToBytesLE(c, 48)));
  const rank = y => y[1] * PRIME + y[0];
  bytes[bytes.length - 1] |= !p ? 0x40 : rank(p[1]) > rank(negate(p)[1]) ? 0x80 : 0;
  return bytes;
}

function decode(group, bytes) {
  if (bytes.at(-1) & 0x40) return null;
  const c = i => BigInt.asUintN(377, bytesToNumberLE(bytes.subarray(48 * i, 48 * i + 48)));
  return [0, 1].map(i => (group === 'g1' ? [c(i), 0n] : [c(2 * i), c(2 * i + 1)]));
}

const key = parseVerifyingKey(Buffer.from(verifyingKeys.spend, 'base64'));

/** A point of each group, from the ceremony. */
export const GENERATORS = { g1: decode('g1', key.alphaG1), g2: decode('g2', key.betaG2) };

export const anyScalar = fc.oneof(
  fc.constantFrom(0n, 1n, 2n, ORDER - 1n, ORDER >> 1n, (ORDER >> 1n) + 1n, 2n ** 252n - 1n, 2n ** 252n),
  fc.uint8Array({ minLength: 40, maxLength: 40 }).map(bytes => bytesToNumberLE(bytes) % ORDER),
);
