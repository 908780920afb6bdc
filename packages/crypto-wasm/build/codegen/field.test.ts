import { invert } from '@noble/curves/abstract/modular.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { defineField, definePower, FIELD_253, FIELD_377 } from './field.ts';
import { limbsOf, loadLimbs, montgomerySum, storeLimbs } from './limbs.ts';
import { createModule } from './module.ts';

describe.each([
  ['the 377-bit field', FIELD_377],
  ['the 253-bit field', FIELD_253],
  ['a field whose prime is not 1 modulo the limb base', { prime: 2n ** 255n - 19n, limbCount: 9, limbBits: 29 }],
])('%s', (_, shape) => {
  const { prime: p, limbCount, limbBits } = shape;
  const radix = 1n << BigInt(limbCount * limbBits);
  const module = createModule({ heapPages: 1 });
  const field = defineField(module, 'f', shape);
  definePower(module, field, 'invert', p - 2n);
  module.func('f_dot', ['i32', 'i32', 'i32'], 'void', (f, out, a, b) => {
    const x = loadLimbs(f, shape, a);
    const y = loadLimbs(f, shape, b);
    const products = [x, y].flatMap(left => [x, y].map(right => [left, right]));
    storeLimbs(f, out, montgomerySum(f, shape, products));
  });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module.finish()));
  const [OUT, A, B] = [0, 64, 128].map(at => exports.heapBase.value + at);
  const words = at => new Uint32Array(exports.memory.buffer, at, limbCount);
  const bytes = at => new Uint8Array(exports.memory.buffer, at, field.encodedSize);
  const mod = x => ((x % p) + p) % p;
  const overRadix = x => mod(x * invert(radix % p, p));

  /** Runs an operation on raw limbs, with no conversion. */
  function run(operation, a, b = 0n) {
    words(A).set(limbsOf(shape, a).map(Number));
    words(B).set(limbsOf(shape, b).map(Number));
    const returned = exports[`f_${operation}`](OUT, A, B);
    expect(Math.max(...words(OUT))).toBeLessThan(2 ** limbBits);
    return returned ?? words(OUT).reduceRight((sum, limb) => (sum << BigInt(limbBits)) + BigInt(limb), 0n);
  }

  const fullLimbs = (1n << BigInt(p.toString(2).length)) - 1n;
  const element = fc.oneof(
    fc.constantFrom(0n, 1n, p - 1n, p, p + 1n, 2n * p - 1n, fullLimbs),
    fc.bigInt(0n, 2n * p - 1n),
  );
  const forAll = check => fc.assert(fc.property(element, element, check), { numRuns: 300 });

  it.each([
    ['add', (a, b) => a + b],
    ['sub', (a, b) => a - b],
    ['negate', a => -a],
    ['mul', (a, b) => overRadix(a * b)],
    ['square', a => overRadix(a * a)],
    ['dot', (a, b) => overRadix((a + b) ** 2n)],
    ['invert', a => (mod(a) === 0n ? 0n : invert(mod(a), p) * radix * radix)],
  ])('agrees with BigInt on %s, and stays below 2p', (operation, twin) => {
    forAll((a, b) => {
      const result = run(operation, a, b);
      expect(result).toBeLessThan(2n * p);
      expect(mod(result)).toBe(mod(twin(a, b)));
    });
  });

  it('multiplies unreduced sums and differences', () => {
    forAll((a, b) => {
      const product = run('mul', run('addUnreduced', a, b), run('subUnreduced', a, b));
      expect(run('normalize', product)).toBe(overRadix(a * a - b * b));
    });
  });

  it('overflows no column when every limb is full', () => {
    const full = radix / 8n - 1n;
    expect(mod(run('mul', full, full))).toBe(overRadix(full * full));
    expect(mod(run('square', full))).toBe(overRadix(full * full));
    expect(mod(run('dot', full, full))).toBe(overRadix(4n * full * full));
  });

  it('treats both forms of an element as equal', () => {
    forAll((a, b) => {
      run('copy', a, b);
      expect(exports.f_equals(A, B)).toBe(Number(mod(a) === mod(b)));
      expect(exports.f_isZero(A)).toBe(Number(mod(a) === 0n));
    });
  });

  it('reduces any encoding, and tells the canonical ones', () => {
    const largest = (1n << BigInt(8 * field.encodedSize)) - 1n;
    fc.assert(
      fc.property(fc.oneof(element, fc.constant(largest), fc.bigInt(0n, largest)), value => {
        bytes(A).set(numberToBytesLE(value, field.encodedSize));
        expect(exports.f_isCanonical(A)).toBe(Number(value < p));
        exports.f_fromBytes(B, A);
        exports.f_toBytes(OUT, B);
        expect(bytesToNumberLE(bytes(OUT))).toBe(value % p);
      }),
    );
  });
});
