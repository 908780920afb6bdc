import { concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ORDER } from '../bls12-377/parameters.ts';
import * as twin from '../bls12-377/test-support/twin.ts';
import { msmKernels } from './kernel.ts';
import { msmVariableTime } from './msm.ts';
import './test-support/relaxed-simd.ts';

const kernels = { integer: await msmKernels.integer(), float: await msmKernels.float() };

describe.each(['g1', 'g2'])('multi-scalar multiplication in %s', group => {
  // Small multiples of one point: their sums keep meeting as equal and opposite points, and the answer is known.
  const multiples = [null];
  while (multiples.length < 3000) multiples.push(twin.add(multiples.at(-1), twin.GENERATORS[group]));
  const encodedMultiple = k => twin.encode(group, k < 0 ? twin.negate(multiples[-k]) : multiples[k]);

  describe.each(Object.keys(kernels))('with %s lanes', name => {
    async function check(terms) {
      const points = concatBytes(...terms.map(([k]) => encodedMultiple(k)));
      const scalars = concatBytes(...terms.map(([, scalar]) => numberToBytesLE(scalar, 32)));
      const total = terms.reduce((sum, [k, scalar]) => (sum + (ORDER + BigInt(k)) * scalar) % ORDER, 0n);
      expect(kernels[name]).toBeDefined();
      expect(await msmVariableTime({ group, points, scalars }, kernels[name])).toEqual(
        twin.encode(group, twin.multiply(twin.GENERATORS[group], total)),
      );
    }

    it('agrees with BigInt on extreme scalars, the identity, and repeated and opposite points', async () => {
      const terms = fc.array(fc.tuple(fc.integer({ min: -12, max: 12 }), twin.anyScalar), {
        maxLength: 30,
        size: 'max',
      });
      await fc.assert(fc.asyncProperty(terms, check), { numRuns: 15, examples: [[[]]] });
    });

    it('doubles and cancels sums that meet inside a bucket', async () => {
      for (const points of [
        [1, 4, 2, 3],
        [1, 4, -2, -3],
        [1, 4, -2, -3, 9],
        [1, 4, 2, 3, -11, 6, -12, 7, 20, 21, 22],
      ]) {
        // Equal scalars meet before the first window, and scalars that differ only at the top meet in the others.
        await check(points.map(k => [k, ORDER - 1n]));
        await check(points.map((k, i) => [k, (BigInt(i) << 240n) + 3n ** 100n]));
      }
    });

    it('agrees with BigInt on more terms than one batch holds', async () => {
      const scalars = fc.sample(twin.anyScalar, multiples.length);
      await check(scalars.map((scalar, k) => [k, scalar]));
    });
  });
});

it('refuses scalars that do not match the points in number', async () => {
  const terms = { group: 'g1', points: new Uint8Array(96), scalars: new Uint8Array(64) };
  await expect(msmVariableTime(terms)).rejects.toThrow('2 scalars do not match 1 points.');
});
