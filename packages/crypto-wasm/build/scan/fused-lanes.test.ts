import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Fq } from '../../src/fields.ts';
import { withEachKernel } from '../../src/test-support/kernels.ts';
import { defineField, FIELD_253 } from '../codegen/field.ts';
import { createModule } from '../codegen/module.ts';
import { defineFusedLanes } from './fused-lanes.ts';

const canRun = (await withEachKernel(() => ({}))).some(({ kernel }) => kernel === 'fused');
const MATRIX = [
  [2n ** 26n, 2n ** 26n - 1n],
  [1n, 2n ** 27n],
];

/** Calls a function on operands given as raw limbs, the same in every lane. Gives the limbs of each lane of the result. */
function instantiate() {
  const module = createModule({ heapPages: 1 });
  const lanes = defineFusedLanes(module, defineField(module, 'fq', FIELD_253));
  lanes.defineAddMultiple('addMultiple', -3021n);
  lanes.defineMix('mix', MATRIX);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module.finish()));
  const [a, b, out] = [0, 1, 2].map(i => exports.heapBase.value + i * lanes.size);
  const vector = address => new Float64Array(exports.memory.buffer, address, lanes.size / 8);
  return (name, x, y) => {
    vector(a).set(x.flatMap(limb => Array(lanes.count).fill(limb)));
    vector(b).set(y.flatMap(limb => Array(lanes.count).fill(limb)));
    exports[name](out, a, b);
    return Array.from({ length: lanes.count }, (_, lane) => [
      ...vector(out).filter((_, i) => i % lanes.count === lane),
    ]);
  };
}

const valueOf = limbs => limbs.reduceRight((sum, limb) => (sum << 44n) + BigInt(limb), 0n);
const limbUpTo = bound =>
  fc.oneof(fc.constantFrom(bound, -bound, bound - 1, 0), fc.integer({ min: -bound, max: bound }));
const operand = (topBound = 2 ** 45) => fc.tuple(...Array(5).fill(limbUpTo(2 ** 45)), limbUpTo(topBound));

describe.skipIf(!canRun)('floating-point arithmetic, on limbs as large as it allows,', () => {
  const call = canRun && instantiate();
  const examples = [1, -1].map(sign => [Array(6).fill(2 ** 45 - 1), Array(6).fill(sign * (2 ** 45 - 1))]);

  it.each([
    ['lanes_mul', 264n, (x, y) => x * y],
    ['lanes_square', 264n, x => x * x],
    ['mix', 44n, (x, y) => MATRIX[0][0] * x + MATRIX[0][1] * y],
  ])('is exact in %s, and keeps its result small', (name, shift, expected) => {
    fc.assert(
      fc.property(operand(), operand(), (x, y) => {
        const exact = expected(valueOf(x), valueOf(y));
        for (const limbs of call(name, x, y)) {
          const excess = (valueOf(limbs) << shift) - exact;
          expect(excess % Fq.ORDER).toBe(0n);
          expect(Math.abs(Number(excess / Fq.ORDER)) / 2 ** Number(shift)).toBeLessThan(0.5001);
          expect(Math.max(...limbs.slice(0, 5).map(Math.abs))).toBeLessThanOrEqual(2 ** 43);
        }
      }),
      { numRuns: 300, examples },
    );
  });

  it('adds a small multiple exactly', () => {
    fc.assert(
      fc.property(operand(), operand(2 ** 34), (x, y) =>
        call('addMultiple', x, y).every(limbs => valueOf(limbs) === valueOf(x) - 3021n * valueOf(y)),
      ),
      { numRuns: 300 },
    );
  });
});
