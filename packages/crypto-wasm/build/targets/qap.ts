// The kernel that takes a constraint system to its quotient polynomial, in the 253-bit field.
import { writeFileSync } from 'node:fs';
import { ELEMENT_WORDS } from '../../src/groth16/constraint-system.ts';
import { defineField, FIELD_253 } from '../codegen/field.ts';
import { i32, i64, item } from '../codegen/instructions.ts';
import { carry, limbsOf, loadLimbs, montgomerySum, range, regroup, storeLimbs } from '../codegen/limbs.ts';
import { createModule } from '../codegen/module.ts';

const shape = FIELD_253;

export default function qap(folder: URL): void {
  const module = createModule();
  const field = defineField(module, 'fr', shape);

  // out = official·value, where `official` is in the official module's Montgomery form, whose radix is smaller.
  module.func('mulOfficial', ['i32', 'i32', 'i32'], 'void', (f, out, official, value) => {
    const words = range(ELEMENT_WORDS).map(i => f.let(i64.load32U(official, 4 * i)));
    const shift = shape.limbCount * shape.limbBits - 32 * ELEMENT_WORDS;
    const shifted = regroup(words, 32, shape.limbBits, shape.limbCount).map(limb => i64.shl(limb, shift));
    storeLimbs(f, out, montgomerySum(f, shape, [[carry(f, shape, shifted), loadLimbs(f, shape, value)]]));
  });

  // (u, v) becomes (u + w·v, u − w·v), unreduced: each level adds 2p, and the limbs have room for hundreds.
  const butterfly = module.func('butterfly', ['i32', 'i32', 'i32'], 'void', (f, u, v, w) => {
    const product = montgomerySum(f, shape, [[loadLimbs(f, shape, v), loadLimbs(f, shape, w)]]);
    const limbs = loadLimbs(f, shape, u);
    const sum = limbs.map((limb, i) => i64.add(limb, product[i]!));
    const difference = limbsOf(shape, 2n * shape.prime).map((p, i) => i64.add(i64.sub(limbs[i]!, product[i]!), p));
    storeLimbs(f, u, carry(f, shape, sum));
    storeLimbs(f, v, carry(f, shape, difference));
  });

  // Cooley and Tukey, in place, from bit-reversed order. `roots` holds the first size/2 powers of the root of unity.
  module.func('fft', ['i32', 'i32', 'i32'], 'void', (f, data, roots, size) => {
    const end = f.let(item(data, size, field.size));
    const [half, rootStep] = [f.let(i32.const(field.size)), f.let(i32.mul(size, field.size / 2))];
    f.while(i32.geU(rootStep, field.size), () => {
      f.for(data, end, i32.shl(half, 1), block => {
        const root = f.let(roots);
        f.for(block, i32.add(block, half), field.size, u => {
          f.emit(butterfly(u, i32.add(u, half), root));
          f.set(root, i32.add(root, rootStep));
        });
      });
      f.set(half, i32.shl(half, 1));
      f.set(rootStep, i32.shrU(rootStep, 1));
    });
  });

  writeFileSync(new URL('qap.wasm', folder), module.finish());
}
