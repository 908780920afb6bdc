import { concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createFp, createFp2 } from './coordinates.ts';
import { loadCurve } from './curve.ts';
import { loadKernel } from './kernel.ts';
import { ORDER, POINT_BYTES, PRIME } from './parameters.ts';
import * as twin from './test-support/twin.ts';

const curve = await loadCurve();
const kernel = await loadKernel();
const fp = createFp(kernel);
const fp2 = createFp2(kernel, fp);
const bytesOf = (...coefficients) => concatBytes(...coefficients.map(c => numberToBytesLE(c, 48)));
const generatorOf = name => curve[name].decodeUnchecked(twin.encode(name, twin.GENERATORS[name]));

describe.each(['g1', 'g2'])('the group %s', name => {
  const group = curve[name];
  const generator = twin.GENERATORS[name];
  const inKernel = p => group.decodeUnchecked(twin.encode(name, p));
  const length = POINT_BYTES[name] / 2;

  it('adds as BigInt does, also equal points, opposite points and the identity', () => {
    const points = [0n, 1n, 2n, 77n].map(k => twin.multiply(generator, k)).flatMap(p => [p, twin.negate(p)]);
    for (const p of points) {
      expect(group.encode(group.double(inKernel(p)))).toEqual(twin.encode(name, twin.add(p, p)));
      for (const q of points) {
        expect(group.encode(group.add(inKernel(p), inKernel(q)))).toEqual(twin.encode(name, twin.add(p, q)));
      }
    }
  });

  it('multiplies as BigInt does, and reads back what it compresses', () => {
    fc.assert(
      fc.property(twin.anyScalar, twin.anyScalar, (a, b) => {
        const sum = group.combine([
          [a, inKernel(generator)],
          [b, inKernel(twin.add(generator, generator))],
        ]);
        const expected = twin.encode(name, twin.multiply(generator, (a + 2n * b) % ORDER));
        expect(group.encode(group.decompress(group.compress(sum)))).toEqual(expected);
      }),
      { numRuns: 20, examples: [[0n, 0n]] },
    );
  });

  it('refuses a point that is off the curve or outside the group, those of order two and three too', () => {
    for (const x of [PRIME - 1n, ...Array.from({ length: 40 }, (_, i) => BigInt(i))]) {
      expect(group.decompress(name === 'g1' ? bytesOf(x) : bytesOf(x, 1n))).toBeUndefined();
    }
  });

  it('refuses any second encoding of a point', () => {
    const good = group.compress(inKernel(generator));
    const unreduced = Uint8Array.from(good);
    unreduced.set(bytesOf(generator[0][0] + PRIME));
    unreduced[length - 1] |= good[length - 1] & 0x80;
    const flagged = flags => good.with(length - 1, (good[length - 1] & 0x3f) | flags);
    const identityWithSign = new Uint8Array(length).with(length - 1, 0xc0);
    for (const bytes of [unreduced, flagged(0x40), flagged(0xc0), identityWithSign, good.subarray(1)]) {
      expect(group.decompress(bytes)).toBeUndefined();
    }
  });
});

it('refuses a point of G1 plus one of small order', () => {
  const { g1 } = curve;
  for (const [x, y] of [
    [PRIME - 1n, 0n],
    [0n, 1n],
    [2n, 3n],
  ]) {
    expect(g1.decompress(g1.compress(g1.add(generatorOf('g1'), g1.decodeUnchecked(bytesOf(x, y)))))).toBeUndefined();
  }
});

it('finds a root of each square in Fp2, and none of a non-square', () => {
  const coefficient = fc.oneof(fc.constantFrom(0n, 1n, PRIME - 1n), fc.bigInt(0n, PRIME - 1n));
  const u = fp2.fromBytes(bytesOf(0n, 1n));
  fc.assert(
    fc.property(coefficient, coefficient, (c0, c1) => {
      const a = fp2.fromBytes(bytesOf(c0, c1));
      const root = fp2.sqrtVariableTime(fp2.mul(a, a));
      expect(fp2.equals(root, a) || fp2.equals(root, fp2.negate(a))).toBe(true);
      if (c0 || c1) expect(fp2.sqrtVariableTime(fp2.mul(fp2.mul(a, a), u))).toBeUndefined();
    }),
  );
});

it('pairs bilinearly, and not trivially', () => {
  const { g1, g2, pairing } = curve;
  const pair = (a, b) => [g1.combine([[a, generatorOf('g1')]]), pairing.linesOf(g2.combine([[b, generatorOf('g2')]]))];
  fc.assert(
    fc.property(twin.anyScalar, twin.anyScalar, (a, b) => {
      const opposite = ORDER - ((a * b) % ORDER);
      expect(pairing.productIsOne([pair(a, b), pair(opposite, 1n)])).toBe(true);
      expect(pairing.productIsOne([pair(a, b), pair(opposite + 1n, 1n)])).toBe(false);
    }),
    { numRuns: 20 },
  );
});
