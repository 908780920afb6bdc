import '../msm/test-support/relaxed-simd.ts';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { anyScalar } from '../bls12-377/test-support/twin.ts';
import { Fq } from '../fields.ts';
import { domainOf, findQuotient, interpolateProducts, moveToCoset, quotientKernels } from './quotient.ts';

/** Nine limbs of 29 bits, in Montgomery form. */
const elementsOf = values =>
  new Uint8Array(
    Uint32Array.from({ length: 9 * values.length }, (_, i) =>
      Number(BigInt.asUintN(29, Fq.create(values[Math.floor(i / 9)] << 261n) >> BigInt(29 * (i % 9)))),
    ).buffer,
  );

/** The polynomial through these values at the powers of `root`, evaluated at x, by Lagrange's formula. */
function interpolate(values, root, size, x) {
  let point = Fq.inv(root);
  const points = values.map(() => (point = Fq.mul(point, root)));
  const inverses = Fq.invertBatch(points.map(each => Fq.sub(x, each)));
  const sum = values.reduce((total, value, i) => Fq.create(total + value * points[i] * inverses[i]), 0n);
  return Fq.div(Fq.mul(sum, Fq.sub(Fq.pow(x, size), 1n)), size);
}

async function check(kernel, a, b) {
  const rows = { a: elementsOf(a), b: elementsOf(b) };
  const size = domainOf(rows);
  const onA = await moveToCoset({ size, row: rows.a }, kernel);
  const onB = await moveToCoset({ size, row: rows.b }, kernel);
  const quotient = await findQuotient({ size, a: onA, b: onB, c: await interpolateProducts(rows, kernel) }, kernel);

  const x = 7n ** 80n;
  const n = BigInt(size);
  const [atA, atB, atC] = [a, b, b.map((value, i) => Fq.mul(a[i], value))].map(values =>
    interpolate(values, Fq.pow(22n, (Fq.ORDER - 1n) / n), n, x),
  );
  let h = 0n;
  for (let at = quotient.length; at > 0; at -= 32)
    h = Fq.create(h * x + bytesToNumberLE(quotient.subarray(at - 32, at)));
  expect(Fq.mul(h, Fq.sub(Fq.pow(x, n), 1n))).toBe(Fq.sub(Fq.mul(atA, atB), atC));
}

it.each(['integer', 'float'])('finds h with h·Z = a·b − c, in %s lanes', async name => {
  const kernel = await quotientKernels[name]();
  expect(kernel).toBeDefined();
  const rows = fc.array(fc.tuple(anyScalar, anyScalar), { minLength: 33, maxLength: 600, size: 'max' });
  const property = fc.asyncProperty(rows, pairs =>
    check(
      kernel,
      pairs.map(([a]) => a),
      pairs.slice(2).map(([, b]) => b),
    ),
  );
  await fc.assert(property, { numRuns: 15 });
});

it.each(['integer', 'float'])('has room for the largest domain, full of equal values, in %s lanes', async name => {
  const values = Array(2 ** 16 - 1).fill(Fq.ORDER >> 1n);
  await check(await quotientKernels[name](), values, values);
});
