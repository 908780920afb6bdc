// Poseidon377, rearranged so that its matrix costs almost nothing.
//
// The matrix has entries 1/(i + j + size). Times their common denominator they are small integers, so the kernel mixes
// with those, and lets the state be the true state times a known scale. A full round raises the scale to the 17th
// power. A partial round multiplies the one element that passes through the S-box back to the scale of the others. The
// round constants are scaled to match, and those that a partial round would add to the other elements are pushed
// through the matrix into later rounds.
import { Fq } from '../../src/fields.ts';
import { FULL_ROUNDS, PARTIAL_ROUNDS, poseidonParameters } from '../../src/reference/poseidon.ts';
import type { Field } from '../codegen/field.ts';
import { i32, item } from '../codegen/instructions.ts';
import { range } from '../codegen/limbs.ts';
import type { Module } from '../codegen/module.ts';
import type { Lanes } from './lanes.ts';

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

/** The integer matrix, and every constant in the order of its use. The last one undoes the scale. */
function schedule(size: number, mixDivisor: bigint): { matrix: bigint[][]; constants: bigint[] } {
  const { roundConstants, mds } = poseidonParameters(size);
  const denominator = range(2 * size - 1)
    .map(n => BigInt(n + size))
    .reduce((a, b) => (a * b) / gcd(a, b));
  const constants: bigint[] = [];
  let scale = 1n;
  let deferred = range(size).map(() => 0n);
  roundConstants.forEach((row, round) => {
    const due = row.map((constant, i) => Fq.add(constant, deferred[i]!));
    if (round < FULL_ROUNDS / 2 || round >= FULL_ROUNDS / 2 + PARTIAL_ROUNDS) {
      constants.push(...due.map(constant => Fq.mul(constant, scale)));
      deferred = deferred.map(() => 0n);
      scale = Fq.pow(scale, 17n);
    } else {
      constants.push(Fq.mul(due[0]!, scale), Fq.inv(Fq.pow(scale, 16n)));
      deferred = mds.map(entries =>
        Fq.create(entries.reduce((sum, entry, j) => (j === 0 ? sum : sum + entry * due[j]!), 0n)),
      );
    }
    scale = Fq.div(Fq.mul(scale, denominator), mixDivisor);
  });
  return {
    matrix: mds.map(row => row.map(entry => Fq.mul(entry, denominator))),
    constants: [...constants, Fq.inv(scale)],
  };
}

/**
 * Defines `poseidon<width>(out, domain, inputs, count)` for each width. It hashes `count` runs of 32-byte inputs. It works
 * on whole vectors, so both arrays need room up to the next multiple of the number of lanes.
 */
export function definePoseidon(module: Module, field: Field, lanes: Lanes, widths: readonly number[]): void {
  const power = module.reserve(lanes.size);
  const element = module.reserve(field.size);

  /** x ← (x + constant)¹⁷ */
  const box = module.func('poseidon_box', ['i32', 'i32'], 'void', (f, x, constant) => {
    f.emit(lanes.addConstant(x, x, constant), lanes.square(power, x));
    f.for(0, 3, 1, () => f.emit(lanes.square(power, power)));
    f.emit(lanes.mul(x, x, power));
  });

  for (const width of widths) {
    const size = width + 1;
    const { matrix, constants } = schedule(size, lanes.mixDivisor);
    const table = lanes.constants(constants);
    const mix = lanes.defineMix(`poseidon${width}_mix`, matrix);
    const first = module.reserve(size * lanes.size);
    const second = module.reserve(size * lanes.size);

    /** Permutes the state in `first`, and leaves the hash in `power`. */
    const permute = module.func(`poseidon${width}_permute`, [], 'void', f => {
      const state = f.let(i32.const(first));
      const spare = f.let(i32.const(second));
      const constant = f.let(i32.const(table));
      const advance = (): void => f.set(constant, i32.add(constant, lanes.constantSize));
      f.for(0, FULL_ROUNDS + PARTIAL_ROUNDS, 1, round => {
        f.if(
          i32.ltU(i32.sub(round, FULL_ROUNDS / 2), PARTIAL_ROUNDS),
          () => {
            f.emit(box(state, constant));
            advance();
            f.emit(lanes.mulConstant(state, state, constant));
            advance();
          },
          () =>
            f.for(0, size, 1, i => {
              f.emit(box(item(state, i, lanes.size), constant));
              advance();
            }),
        );
        f.emit(mix(spare, state));
        f.set(spare, state);
        f.set(state, i32.sub(first + second, state));
      });
      f.emit(lanes.mulConstant(power, i32.add(state, lanes.size), constant));
    });

    module.func(`poseidon${width}`, ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, domain, inputs, count) =>
      f.for(0, count, lanes.count, start => {
        f.for(0, lanes.count, 1, lane => {
          const run = f.let(item(inputs, i32.add(start, lane), 32 * width));
          for (const i of range(size)) {
            f.emit(
              field.fromBytes(element, i === 0 ? domain : i32.add(run, 32 * (i - 1))),
              lanes.insert(first + i * lanes.size, lane, element),
            );
          }
        });
        f.emit(permute());
        f.for(0, lanes.count, 1, lane =>
          f.emit(lanes.extract(element, power, lane), field.toBytes(item(out, i32.add(start, lane), 32), element)),
        );
      }),
    );
  }
}
