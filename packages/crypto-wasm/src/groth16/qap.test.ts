import { Field, pow } from '@noble/curves/abstract/modular.js';
import { bytesToNumberLE, concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ORDER } from '../bls12-377/parameters.ts';
import { anyScalar } from '../bls12-377/test-support/twin.ts';
import { loadQapKernel, proofScalarsOf } from './qap.ts';

const Fr = Field(ORDER);
const kernel = await loadQapKernel();

const official = values =>
  new Uint32Array(concatBytes(...values.map(value => numberToBytesLE((value << 256n) % ORDER, 32))).buffer);
const scalarsOf = bytes =>
  Array.from({ length: bytes.length / 32 }, (_, i) => bytesToNumberLE(bytes.subarray(32 * i, 32 * i + 32)));

/** The polynomial through these values at the powers of `root`, evaluated at x, by Lagrange's formula. */
function interpolate(values, root, size, x) {
  const sum = values.reduce((total, value, i) => {
    const point = pow(root, BigInt(i), ORDER);
    return Fr.add(total, Fr.div(Fr.mul(value, point), Fr.sub(x, point)));
  }, 0n);
  return Fr.div(Fr.mul(sum, Fr.sub(Fr.pow(x, size), 1n)), size);
}

it('finds the quotient of any satisfied system, through combinations of combinations', () => {
  const row = fc.record({ x: anyScalar, y: anyScalar, k: anyScalar });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 70, size: 'max' }), anyScalar, (rows, input) => {
      // Each row says (k·x + input)·(k·x + input + y) = z, and its second factor is built on its first.
      const a = rows.map(({ x, k }) => Fr.add(Fr.mul(k, x), input));
      const b = rows.map(({ y }, i) => Fr.add(a[i], y));
      const c = rows.map((_, i) => Fr.mul(a[i], b[i]));
      const witnesses = rows.flatMap(({ x, y }, i) => [x, y, c[i]]);
      const firstCombination = 2 + witnesses.length;

      const { assignment, quotient } = proofScalarsOf(kernel, {
        words: official([1n, ...rows.map(({ k }) => k)]),
        inputs: official([1n, input]),
        witnesses: official(witnesses),
        sides: [0, 1, 2].map(side => Uint32Array.from(rows, (_, i) => 3 * i + side)),
        combinationCount: 3 * rows.length,
        visit(onTerm, onCombinationEnd) {
          rows.forEach((_, i) => {
            onTerm(8 * (i + 1), 2 + 3 * i);
            onTerm(0, 1);
            onCombinationEnd();
            onTerm(0, firstCombination + 3 * i);
            onTerm(0, 3 + 3 * i);
            onCombinationEnd();
            onTerm(0, 4 + 3 * i);
            onCombinationEnd();
          });
        },
      });

      expect(scalarsOf(assignment)).toEqual([1n, input, ...witnesses]);
      const size = BigInt(quotient.length / 32 + 1);
      const x = 7n ** 80n;
      const [atA, atB, atC] = [[...a, 1n, input], b, c].map(values =>
        interpolate(values, Fr.pow(22n, (ORDER - 1n) / size), size, x),
      );
      const h = scalarsOf(quotient).reduceRight((sum, coefficient) => Fr.add(Fr.mul(sum, x), coefficient));
      expect(Fr.mul(h, Fr.sub(Fr.pow(x, size), 1n))).toBe(Fr.sub(Fr.mul(atA, atB), atC));
    }),
    { numRuns: 30 },
  );
});
