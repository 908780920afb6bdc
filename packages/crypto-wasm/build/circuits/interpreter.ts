// The kernel that runs a circuit's program, in the 253-bit field.
import { STEP } from '../../src/groth16/program.ts';
import { defineField, FIELD_253 as shape } from '../codegen/field.ts';
import { i32, type I32, item } from '../codegen/instructions.ts';
import { invertVariableTime } from '../codegen/inverse.ts';
import { loadLimbs, montgomerySum, reduceOnce, storeLimbs } from '../codegen/limbs.ts';
import { createModule } from '../codegen/module.ts';
import { defineFormulas } from '../scan/formulas.ts';
import { defineInverseSqrt } from '../scan/inverse-sqrt.ts';

const RADIX = 1n << BigInt(shape.limbCount * shape.limbBits);

export function interpreterKernel(): Uint8Array {
  const module = createModule();
  const field = defineField(module, 'fq', shape);
  const formulas = defineFormulas(module, field);
  const inverseSqrt = defineInverseSqrt(module, field, formulas);
  const scratch = module.reserve(field.size);
  const total = module.reserve(field.size);
  const bytes = module.reserve(32);

  // Inverting x·R gives 1/(x·R), which must be multiplied by R² to be in Montgomery form.
  const invert = module.func('invertVariableTime', ['i32', 'i32'], 'void', (f, out, a) => {
    const inverse = invertVariableTime(f, shape, reduceOnce(f, shape, loadLimbs(f, shape, a), shape.prime));
    storeLimbs(f, out, montgomerySum(f, shape, [[inverse, field.limbs(RADIX ** 2n)]]));
  });

  const sum = module.func('sum', ['i32', 'i32', 'i32', 'i32'], 'void', (f, terms, end, values, coefficients) => {
    f.emit(field.copy(total, field.constant(0n)));
    f.for(terms, end, 8, term => {
      const coefficient = f.let(i32.load(term));
      const value = f.let(item(values, i32.load(term, 4), field.size));
      f.if(i32.eqz(coefficient), () => f.emit(field.add(total, total, value)));
      f.if(i32.eq(coefficient, 1), () => f.emit(field.sub(total, total, value)));
      f.if(i32.gtU(coefficient, 1), () =>
        f.emit(
          field.mul(scratch, value, item(coefficients, coefficient, field.size)),
          field.add(total, total, scratch),
        ),
      );
    });
  });

  module.func('run', ['i32', 'i32', 'i32', 'i32'], 'void', (f, at, end, values, coefficients) => {
    const { assign, choose } = formulas(f);
    const word = (index: number): I32 => i32.load(at, 4 * index);
    const value = (index: number): I32 => item(values, word(index), field.size);
    const second = i32.add(value(1), field.size);

    /** Each function emits one kind of step, and returns the step's length in words. */
    const steps: Record<keyof typeof STEP, () => I32 | number> = {
      sum() {
        f.emit(sum(i32.add(at, 12), item(i32.add(at, 12), word(2), 8), values, coefficients));
        assign(value(1), total);
        return item(3, word(2), 2);
      },
      product: () => {
        f.emit(field.mul(value(1), value(2), value(3)));
        return 4;
      },
      quotient: () => {
        f.emit(invert(scratch, value(3)), field.mul(value(1), value(2), scratch));
        return 4;
      },
      bits() {
        f.emit(field.toBytes(bytes, value(2)));
        f.for(0, word(3), 1, i => {
          const bit = i32.and(i32.shrU(i32.load8U(i32.add(bytes, i32.shrU(i, 3))), i32.and(i, 7)), 1);
          assign(item(value(1), i, field.size), choose(bit, 1n, 0n));
        });
        return 4;
      },
      nonzero() {
        const isZero = f.let(field.isZero(value(2)));
        assign(value(1), choose(isZero, 0n, 1n));
        f.emit(invert(second, choose(isZero, 1n, value(2))));
        return 3;
      },
      // Of the two roots, √x / x is the one that the official code finds.
      root() {
        f.emit(invert(scratch, value(2)));
        assign(value(1), choose(f.let(inverseSqrt(total, scratch)), 1n, 0n));
        f.emit(field.mul(second, total, scratch));
        return 3;
      },
    };
    f.while(i32.ltU(at, end), () => {
      const kind = f.let(word(0));
      for (const [name, code] of Object.entries(STEP)) {
        f.if(i32.eq(kind, code), () => f.set(at, i32.add(at, i32.mul(steps[name as keyof typeof STEP](), 4))));
      }
    });
  });

  const eachOf = (name: string, emit: (out: I32, from: I32, other: I32, i: I32) => ReturnType<typeof field.copy>[]) =>
    module.func(name, ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, from, count, other) =>
      f.for(0, count, 1, i => f.emit(...emit(out, from, other, i))),
    );
  const element = (array: I32, i: I32): I32 => item(array, i, field.size);
  eachOf('decode', (out, scalars, _, i) => [field.fromBytes(element(out, i), item(scalars, i, 32))]);
  eachOf('encode', (out, values, _, i) => [field.toBytes(item(out, i, 32), element(values, i))]);
  eachOf('scale', (out, values, factor, i) => [field.mul(element(out, i), element(values, i), factor)]);
  eachOf('gather', (out, values, indices, i) => [
    field.copy(element(out, i), element(values, i32.load(item(indices, i, 4)))),
  ]);
  return module.finish();
}
