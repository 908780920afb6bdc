// The building blocks of a Fourier transform in the 253-bit field, written once for any kind of lanes.
// `src/groth16/quotient.ts` assembles them.
import type { Field } from '../codegen/field.ts';
import { i32, type I32, item, type Pointer } from '../codegen/instructions.ts';
import type { Module } from '../codegen/module.ts';
import type { Lanes } from '../scan/lanes.ts';

export function defineTransform(module: Module, field: Field, lanes: Lanes): void {
  const { count, size } = lanes;
  const vector = (array: Pointer, i: I32): I32 => item(array, i, size);
  /** Where element `i` of an array of vectors is. */
  const place = (array: Pointer, i: I32): [vector: I32, lane: I32] => [
    vector(array, i32.shrU(i, Math.log2(count))),
    i32.and(i, count - 1),
  ];
  const element = module.reserve(field.size);
  const ratio = module.reserve(field.size);
  const product = module.reserve(size);
  const running = module.reserve(size);
  const one = lanes.constants([1n]);

  module.func('laneCount', [], 'i32', f => f.return(i32.const(count)));
  module.func('vectorSize', [], 'i32', f => f.return(i32.const(size)));

  module.func('load', ['i32', 'i32', 'i32'], 'void', (f, out, elements, length) =>
    f.for(0, length, 1, i => f.emit(lanes.insert(...place(out, i), item(elements, i, field.size)))),
  );
  module.func('store', ['i32', 'i32', 'i32'], 'void', (f, scalars, vectors, length) =>
    f.for(0, length, 1, i =>
      f.emit(lanes.extract(element, ...place(vectors, i)), field.toBytes(item(scalars, i, 32), element)),
    ),
  );

  // Writes first·ratio^i for each i below `length`, repeating each in `times` consecutive lanes. `scalars` holds first
  // and ratio.
  module.func('powers', ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, scalars, length, times) => {
    f.emit(field.fromBytes(element, scalars), field.fromBytes(ratio, i32.add(scalars, 32)));
    f.for(0, i32.mul(length, times), times, start => {
      f.for(start, i32.add(start, times), 1, i => f.emit(lanes.insert(...place(out, i), element)));
      f.emit(field.mul(element, element, ratio));
    });
  });

  for (const name of ['mul', 'sub'] as const) {
    module.func(`${name}Each`, ['i32', 'i32', 'i32', 'i32'], 'void', (f, out, a, b, length) =>
      f.for(0, length, 1, i => f.emit(lanes[name](vector(out, i), vector(a, i), vector(b, i)))),
    );
  }

  // Copies vectors that are `stride` apart to the indices listed in `order`, multiplying them by `factors` unless that
  // pointer is 0.
  module.func(
    'gather',
    ['i32', 'i32', 'i32', 'i32', 'i32', 'i32'],
    'void',
    (f, out, from, stride, length, order, factors) =>
      f.for(0, length, 1, i => {
        const target = f.let(vector(out, i32.load(item(order, i, 4))));
        const source = f.let(i32.add(from, i32.mul(i, stride)));
        f.if(
          factors,
          () => f.emit(lanes.mul(target, source, vector(factors, i))),
          () => f.emit(lanes.choose(target, source, source, 0)),
        );
      }),
  );

  // Cooley and Tukey, in place, from bit-reversed order. `roots` holds the first length/2 powers of the root of unity.
  // Sums are never reduced. Both kinds of lanes have room for eight levels, if they start from products and end in one.
  module.func('butterflies', ['i32', 'i32', 'i32'], 'void', (f, data, roots, length) => {
    const end = f.let(vector(data, length));
    f.for(data, end, 2 * size, u => {
      const v = i32.add(u, size);
      f.emit(lanes.choose(product, v, v, 0), lanes.sub(v, u, product), lanes.add(u, u, product));
    });
    const half = f.let(i32.const(2 * size));
    const rootStep = f.let(i32.mul(i32.shrU(length, 2), size));
    f.while(i32.geU(rootStep, size), () => {
      f.for(data, end, i32.shl(half, 1), block => {
        const root = f.let(roots);
        f.for(block, i32.add(block, half), size, u => {
          const v = i32.add(u, half);
          f.emit(lanes.mul(product, v, root), lanes.sub(v, u, product), lanes.add(u, u, product));
          f.set(root, i32.add(root, rootStep));
        });
      });
      f.set(half, i32.shl(half, 1));
      f.set(rootStep, i32.shrU(rootStep, 1));
    });
  });

  // Writes data[i]·first·step^i, with each lane as a row of its own. The rows lie `stride` apart.
  module.func(
    'transpose',
    ['i32', 'i32', 'i32', 'i32', 'i32', 'i32'],
    'void',
    (f, out, stride, data, length, first, step) => {
      f.emit(lanes.mulConstant(running, first, one));
      f.for(0, length, 1, i => {
        f.emit(lanes.mul(product, vector(data, i), running), lanes.mul(running, running, step));
        const [target, lane] = place(out, i).map(part => f.let(part));
        for (let from = 0; from < count; from++)
          f.emit(...lanes.move(item(target!, stride, from), lane!, product, from));
      });
    },
  );

  // The reverse of `gather`, without the reordering.
  module.func('scatter', ['i32', 'i32', 'i32', 'i32', 'i32'], 'void', (f, out, stride, data, length, factors) =>
    f.for(0, length, 1, i => f.emit(lanes.mul(i32.add(out, i32.mul(i, stride)), vector(data, i), vector(factors, i)))),
  );
}
