import { expect, it } from 'vitest';
import { i32, i64 } from './instructions.ts';
import { createModule } from './module.ts';

const instantiate = (module, imports) => new WebAssembly.Instance(new WebAssembly.Module(module.finish()), imports);

it('encodes constants at every boundary of their length', () => {
  const values = Array.from({ length: 63 }, (_, k) => 1n << BigInt(k)).flatMap(x => [x, x - 1n, -x, -x - 1n]);
  const module = createModule();
  values.forEach((value, i) => module.func(`constant${i}`, [], 'i64', f => f.return(i64.const(value))));
  const { exports } = instantiate(module);
  expect(values.map((_, i) => exports[`constant${i}`]())).toEqual(values);
});

it('runs loops, branches and calls over a shared memory', () => {
  const module = createModule({ imported: { sharedMaximum: 1 } });
  const table = module.data(Int32Array.of(5, -2, 9, -4));
  const size = module.func('size', ['i32'], 'i32', (f, x) => {
    f.if(i32.ltS(x, 0), () => f.return(i32.sub(0, x)));
    f.return(x);
  });
  module.func('total', ['i32'], 'void', (f, out) =>
    f.for(table, table + 16, 4, at => f.emit(i32.store(out, 0, i32.add(i32.load(out), size(i32.load(at)))))),
  );
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
  const { total, heapBase } = instantiate(module, { env: { memory } }).exports;
  total(heapBase.value);
  expect(new Int32Array(memory.buffer, heapBase.value)[0]).toBe(20);
});
