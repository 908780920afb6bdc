import '../../src/msm/test-support/relaxed-simd.ts';
import { invert } from '@noble/curves/abstract/modular.js';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PRIME } from '../../src/bls12-377/parameters.ts';
import { range } from '../codegen/limbs.ts';
import { createModule } from '../codegen/module.ts';
import { defineFloatLanes } from './float-lanes.ts';
import { defineIntegerLanes } from './integer-lanes.ts';
import { defineMsmKernel } from './batch-add.ts';

const mod = x => ((x % PRIME) + PRIME) % PRIME;
const instantiate = module => new WebAssembly.Instance(new WebAssembly.Module(module.finish())).exports;
const anyElement = fc.oneof(
  fc.constantFrom(0n, 1n, PRIME - 1n, PRIME >> 1n, (PRIME >> 1n) + 1n),
  fc.uint8Array({ minLength: 56, maxLength: 56 }).map(bytes => bytesToNumberLE(bytes) % PRIME),
);

describe.each([
  ['integer', defineIntegerLanes, 30n, 13, [0n, 2n ** 30n - 1n]],
  ['float', defineFloatLanes, 48n, 8, [0n, 2n ** 47n - 1n, 1n - 2n ** 47n]],
])('%s lanes', (_, defineLanes, limbBits, limbCount, extremeLimbs) => {
  const module = createModule();
  const lanes = defineLanes(module);
  const [bytes, row, a, b, out] = range(5).map(() => module.reserve(2 * lanes.count * lanes.elementSize));
  const elements = range(lanes.count).map(lane => row + lane * lanes.elementSize);
  const evenLanes = range(lanes.count).filter(lane => lane % 2 === 0);
  const decode = evenLanes.map(lane => lanes.decode(elements[lane], bytes + 48 * lane));
  const encode = evenLanes.map(lane => lanes.encode(bytes + 48 * lane, elements[lane]));
  const define = (name, body) => module.func(name, [], 'void', body);
  const sumOf = (f, x, y) =>
    lanes.sum(
      f,
      out,
      [a, b].map((vector, i) => [[x, y][i], vector]),
    );

  for (const [name, vector] of Object.entries({ setA: a, setB: b })) {
    define(name, f => {
      f.emit(...decode);
      lanes.gather(f, vector, elements);
    });
  }
  define('get', f => {
    lanes.scatter(f, elements, out);
    return f.emit(...encode);
  });
  define('mul', f => f.emit(lanes.mul(out, a, b)));
  define('square', f => f.emit(lanes.square(out, a)));
  define('difference', f => sumOf(f, 1, -1));
  define('largestSum', f => sumOf(f, 7, 5));
  define('smallestSum', f => sumOf(f, -7, -5));
  module.func('hasZero', [], 'i32', f => f.return(lanes.anyZero(out)));
  const exports = instantiate(module);
  const laneBytes = lane => new Uint8Array(exports.memory.buffer, bytes + 48 * lane, 48);

  function run(operation, pairs) {
    ['setA', 'setB'].forEach((set, side) => {
      pairs.forEach((pair, lane) => laneBytes(lane).set(numberToBytesLE(pair[side], 48)));
      exports[set]();
    });
    exports[operation]();
    exports.get();
    return pairs.map((_, lane) => bytesToNumberLE(laneBytes(lane)));
  }

  // Elements whose Montgomery form has the largest limbs, which is where a column would overflow.
  const overRadix = invert(mod(1n << (limbBits * BigInt(limbCount))), PRIME);
  const extreme = fc
    .oneof(
      fc.constantFrom(...extremeLimbs).map(limb => Array(limbCount - 1).fill(limb)),
      fc.array(fc.constantFrom(...extremeLimbs), { minLength: limbCount - 1, maxLength: limbCount - 1 }),
    )
    .map(limbs => mod(limbs.reduce((sum, limb) => (sum << limbBits) + limb) * overRadix));
  const element = fc.oneof(anyElement, extreme);
  const anyPairs = fc.array(fc.tuple(element, element), { minLength: lanes.count, maxLength: lanes.count });

  it.each([
    ['mul', (x, y) => x * y],
    ['square', x => x * x],
    ['difference', (x, y) => x - y],
    ['largestSum', (x, y) => 7n * x + 5n * y],
    ['smallestSum', (x, y) => -7n * x - 5n * y],
  ])('agree with BigInt on %s', (operation, twin) => {
    fc.assert(
      fc.property(anyPairs, pairs => void expect(run(operation, pairs)).toEqual(pairs.map(pair => mod(twin(...pair))))),
      { numRuns: 300 },
    );
  });

  it('notice a product of zero in any lane', () => {
    fc.assert(
      fc.property(anyPairs, pairs => {
        const products = run('mul', pairs);
        expect(exports.hasZero()).toBe(Number(products.includes(0n)));
      }),
    );
  });
});

it('inverts as BigInt does, also powers of two and their negatives', () => {
  const module = createModule();
  defineMsmKernel(module, defineIntegerLanes(module));
  const at = module.reserve(48);
  const exports = instantiate(module);
  const bytes = new Uint8Array(exports.memory.buffer, at, 48);
  const powers = range(377).flatMap(k => [1n << BigInt(k), PRIME - (1n << BigInt(k))]);
  for (const value of [...powers, ...fc.sample(anyElement, 500).filter(Boolean)]) {
    bytes.set(numberToBytesLE(value, 48));
    exports.invertVariableTime(at, at);
    expect(mod(bytesToNumberLE(bytes) * value)).toBe(1n);
  }
});
