// Trial decryption of notes with no square root.
//
// An encoding is the coordinate s of a point on the Jacobi quartic t² = s⁴ + A·s² + 1, where A = −2 − 4d, and u = s² maps
// that curve to the Montgomery curve v² = u³ + A·u² + u (Hamburg, "Decaf"). So the Montgomery ladder can start from an
// encoding as it is. For an odd scalar its last step is an addition, which gives u as a square over a square, and so gives
// s itself. What the ladder cannot tell is which of |s| and |1/s| is the shared secret's encoding, so both are tried.
import { D } from '../../src/decaf377.ts';
import { Fr } from '../../src/fields.ts';
import { definePower, type Field } from '../codegen/field.ts';
import { i32, item, type I32, type Pointer } from '../codegen/instructions.ts';
import { range } from '../codegen/limbs.ts';
import type { Body, Func, Module } from '../codegen/module.ts';
import type { Formulas } from './formulas.ts';
import type { Lanes } from './lanes.ts';
import { definePayloadCheck } from './payload-check.ts';
import { BATCH, NOTE_RECORD_BYTES, SWAP_RECORD_BYTES } from '../../src/kernel-layout.ts';

const bitOf = (scalar: Pointer, index: I32): I32 =>
  i32.and(i32.shrU(i32.load8U(i32.add(scalar, i32.shrU(index, 3))), i32.and(index, 7)), 1);

/** Defines `(numerator, denominator, s, scalar)`: the s coordinate, up to sign, of an odd multiple of each point. */
function defineLadder(module: Module, lanes: Lanes): Func<['i32', 'i32', 'i32', 'i32']> {
  const vector = (): number => module.reserve(lanes.size);
  // (x2 : z2) and (x3 : z3) are neighbouring multiples of the point, in either order. Names are those of RFC 7748.
  const u = vector();
  const x2 = vector();
  const z2 = vector();
  const x3 = vector();
  const z3 = vector();
  const a = vector();
  const b = vector();
  const c = vector();
  const d = vector();
  const zero = lanes.constants([0n]);
  const one = lanes.constants([1n]);
  const addA24Times = lanes.defineAddMultiple('ladder_addA24Times', -D);

  /** Leaves DA + CB in x3 and DA − CB in z3. Squaring them gives the sum of the two points. */
  const cross = (f: Body): void =>
    f.emit(lanes.mul(z2, d, a), lanes.mul(x2, c, b), lanes.add(x3, z2, x2), lanes.sub(z3, z2, x2));
  const spread = (f: Body): void =>
    f.emit(lanes.add(a, x2, z2), lanes.sub(b, x2, z2), lanes.add(c, x3, z3), lanes.sub(d, x3, z3));

  /** Puts the sum in (x3 : z3), and in (x2 : z2) the double of the second point if `swap` is 1, else of the first. */
  const step = module.func('ladder_step', ['i32'], 'void', (f, swap) => {
    spread(f);
    cross(f);
    f.emit(lanes.square(x3, x3), lanes.square(z3, z3), lanes.mul(z3, z3, u));
    f.emit(lanes.choose(a, a, c, swap), lanes.choose(b, b, d, swap), lanes.square(a, a), lanes.square(b, b));
    f.emit(lanes.mul(x2, a, b), lanes.sub(c, a, b), addA24Times(d, b, c), lanes.mul(z2, c, d));
  });

  return module.func('ladder', ['i32', 'i32', 'i32', 'i32'], 'void', (f, numerator, denominator, s, scalar) => {
    f.emit(lanes.square(u, s), lanes.fill(x2, one), lanes.fill(z2, zero), lanes.square(x3, s), lanes.fill(z3, one));
    f.for(1, Fr.BITS, 1, done => {
      const index = f.let(i32.sub(Fr.BITS, done));
      f.emit(step(i32.xor(bitOf(scalar, index), bitOf(scalar, i32.add(index, 1)))));
    });
    spread(f);
    cross(f);
    f.emit(lanes.mulConstant(numerator, x3, one), lanes.mul(denominator, z3, s));
  });
}

/**
 * Defines `trialNotes(flags, scalar, records, count)`, which sets one flag byte for each of at most `BATCH` records.
 * The scalar must be odd and at most r. A flag may also be set for an ephemeral key that is not a valid encoding.
 */
export function defineNoteTrial(module: Module, field: Field, formulas: (f: Body) => Formulas, lanes: Lanes): void {
  const ladder = defineLadder(module, lanes);
  const invert = definePower(module, field, 'invert', field.shape.prime - 2n);
  const isAuthentic = definePayloadCheck(module, 'isAuthenticNote', {
    label: 'Penumbra_Payload',
    nonce: 0,
    plaintextBytes: NOTE_RECORD_BYTES - 48,
  });
  const [s, numerator, denominator] = range(3).map(() => module.reserve(lanes.size)) as [number, number, number];
  const [numerators, denominators, prefixes] = range(3).map(() =>
    module.reserve((BATCH + lanes.count) * field.size),
  ) as [number, number, number];
  const running = module.reserve(field.size);
  const secret = module.reserve(32);

  module.func('trialNotes', ['i32', 'i32', 'i32', 'i32'], 'void', (f, flags, scalar, records, count) => {
    const { mul, square, choose, abs, assign } = formulas(f);
    const entry = (array: number, index: I32): I32 => item(array, index, field.size);
    f.for(0, count, lanes.count, start => {
      f.for(0, lanes.count, 1, lane =>
        f.emit(
          field.fromBytes(running, item(records, i32.add(start, lane), NOTE_RECORD_BYTES)),
          lanes.insert(s, lane, running),
        ),
      );
      f.emit(ladder(numerator, denominator, s, scalar));
      f.for(0, lanes.count, 1, lane => {
        const index = i32.add(start, lane);
        f.emit(
          lanes.extract(entry(numerators, index), numerator, lane),
          lanes.extract(entry(denominators, index), denominator, lane),
        );
      });
    });

    // One inversion serves the batch (Montgomery's trick). A zero, which stands for the identity, would spoil the other
    // records' results, so it is left out. One of its two candidates is then zero, which encodes the identity.
    const nonzeroProduct = (index: I32): Pointer => {
      const product = mul(entry(numerators, index), entry(denominators, index));
      return choose(field.isZero(product), 1n, product);
    };
    assign(running, 1n);
    f.for(0, count, 1, index => {
      assign(entry(prefixes, index), running);
      assign(running, mul(running, nonzeroProduct(index)));
    });
    f.emit(invert(running, running));
    f.for(0, count, 1, done => {
      const index = f.let(i32.sub(i32.sub(count, 1), done));
      const inverse = mul(running, entry(prefixes, index));
      assign(running, mul(running, nonzeroProduct(index)));
      const [direct, reciprocal] = [numerators, denominators].map(array => {
        f.emit(field.toBytes(secret, abs(mul(square(entry(array, index)), inverse))));
        return f.let(isAuthentic(secret, item(records, index, NOTE_RECORD_BYTES)));
      });
      f.emit(i32.store8(i32.add(flags, index), 0, i32.or(direct!, reciprocal!)));
    });
  });
}

/**
 * Defines `trialSwaps(flags, ovk, records, count)`. A swap's key needs no curve arithmetic: it is a hash of the
 * outgoing viewing key and the commitment.
 */
export function defineSwapTrial(module: Module): void {
  const isAuthentic = definePayloadCheck(module, 'isAuthenticSwap', {
    label: 'Penumbra_Payswap',
    nonce: 2,
    plaintextBytes: SWAP_RECORD_BYTES - 48,
  });
  module.func('trialSwaps', ['i32', 'i32', 'i32', 'i32'], 'void', (f, flags, ovk, records, count) =>
    f.for(0, count, 1, index =>
      f.emit(i32.store8(i32.add(flags, index), 0, isAuthentic(ovk, item(records, index, SWAP_RECORD_BYTES)))),
    ),
  );
}
