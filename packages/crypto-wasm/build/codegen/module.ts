// Assembles functions and static data into a WebAssembly module (core specification, section 5.5).
import { flatten, sized, text, unsigned, vector, type Code } from './encoding.ts';
import {
  codeOf,
  i32,
  type Expr,
  type I32,
  type Operand,
  type ResultType,
  type Statement,
  type ValueType,
} from './instructions.ts';

export interface Local<T extends ValueType> extends Expr<T> {
  readonly index: number;
}

/** Appends instructions to one function. */
export interface Body {
  emit(...statements: Statement[]): void;
  /** Evaluates `value` here, into a new local. */
  let<T extends ValueType>(value: Expr<T>): Local<T>;
  set<T extends ValueType>(local: Local<T>, value: Operand<NoInfer<T>>): void;
  if(condition: I32, then: () => void, otherwise?: () => void): void;
  while(condition: I32, body: () => void): void;
  /** Counts from `from` up to, and not including, `to`, which is evaluated before each pass. */
  for(from: Operand<'i32'>, to: Operand<'i32'>, step: Operand<'i32'>, body: (counter: Local<'i32'>) => void): void;
  return(value?: Expr<ValueType>): void;
}

type Locals<P extends readonly ValueType[]> = { [K in keyof P]: Local<P[K]> };
type Operands<P extends readonly ValueType[]> = { [K in keyof P]: Operand<P[K]> };

/** A defined function. Calling it in the generator returns a WebAssembly call expression. */
export type Func<P extends readonly ValueType[], R extends ResultType = 'void'> = (...args: Operands<P>) => Expr<R>;

export interface Module {
  /** Defines a function and exports it under its name. A function with a result ends with `f.return(value)`. */
  func<const P extends readonly ValueType[], R extends ResultType>(
    name: string,
    params: P,
    result: R,
    define: (f: Body, ...params: Locals<P>) => void,
  ): Func<P, R>;
  /** The address of new zeroed static memory, aligned to 16 bytes. Instances that share a memory share this too. */
  reserve(bytes: number): number;
  /** The address of a constant. */
  data(bytes: ArrayBufferView): number;
  /** The binary. It also exports `memory`, and `heapBase`: a global with the first address past the static memory. */
  finish(): Uint8Array<ArrayBuffer>;
}

export interface MemoryOptions {
  /** Pages of 64 KiB beyond those that static memory needs. */
  readonly heapPages?: number;
  /** Take the memory from the import `env.memory`. A shared one must state its largest size, in pages. */
  readonly imported?: { readonly sharedMaximum?: number };
}

const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
const BLOCK = 2;
const LOOP = 3;
const IF = 4;
const ELSE = 5;
const END = 0x0b;
const BRANCH = 0x0c;
const BRANCH_IF = 0x0d;
const RETURN = 0x0f;
const CALL = 0x10;
const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;
const NO_RESULT = 0x40;
const PAGE = 65536;

const localAt = <T extends ValueType>(type: T, index: number): Local<T> => ({
  type,
  index,
  code: [LOCAL_GET, unsigned(index)],
});

function assembleBody(parameterCount: number, define: (f: Body) => void): Code {
  const locals: ValueType[] = [];
  const code: Code[] = [];
  const f: Body = {
    emit: (...statements) => void code.push(statements.map(statement => statement.code)),
    let(value) {
      const local = localAt(value.type, parameterCount + locals.push(value.type) - 1);
      f.set(local, value);
      return local;
    },
    set: (local, value) => void code.push(codeOf(local.type, value), LOCAL_SET, unsigned(local.index)),
    if(condition, then, otherwise) {
      code.push(condition.code, IF, NO_RESULT);
      then();
      if (otherwise) {
        code.push(ELSE);
        otherwise();
      }
      code.push(END);
    },
    while(condition, body) {
      code.push(BLOCK, NO_RESULT, LOOP, NO_RESULT, i32.eqz(condition).code, BRANCH_IF, 1);
      body();
      code.push(BRANCH, 0, END, END);
    },
    for(from, to, step, body) {
      const counter = f.let(typeof from === 'number' ? i32.const(from) : from);
      f.while(i32.ltU(counter, to), () => {
        body(counter);
        f.set(counter, i32.add(counter, step));
      });
    },
    return: value => void code.push(value?.code ?? [], RETURN),
  };
  define(f);
  return sized([vector(locals.map(type => [1, TYPE_CODES[type]])), code, END]);
}

export function createModule({ heapPages = 0, imported }: MemoryOptions = {}): Module {
  const functions: { name: string; signature: Code; body: Code }[] = [];
  const segments: Code[] = [];
  // Address 0 stays unused, so that it can stand for "none".
  let top = 16;

  function reserve(bytes: number): number {
    const address = top;
    top += Math.ceil(bytes / 16) * 16;
    return address;
  }

  return {
    reserve,
    data({ buffer, byteOffset, byteLength }) {
      const address = reserve(byteLength);
      segments.push([0, i32.const(address).code, END, vector([...new Uint8Array(buffer, byteOffset, byteLength)])]);
      return address;
    },
    func(name, params, result, define) {
      const locals = params.map(localAt) as Locals<typeof params>;
      const body = assembleBody(params.length, f => define(f, ...locals));
      const returned: ResultType = result;
      const results = returned === 'void' ? [] : [TYPE_CODES[returned]];
      const signature = [0x60, vector(params.map(type => TYPE_CODES[type])), vector(results)];
      const index = functions.push({ name, signature, body }) - 1;
      return (...args) => ({
        type: result,
        code: [params.map((type, i) => codeOf(type, args[i]!)), CALL, unsigned(index)],
      });
    },
    finish() {
      const pages = unsigned(Math.ceil(top / PAGE) + heapPages);
      const limits = imported?.sharedMaximum ? [3, pages, unsigned(imported.sharedMaximum)] : [0, pages];
      const section = (id: number, items: readonly Code[]): Code => [id, sized(vector(items))];
      const signatures = functions.map(({ signature }) => signature);
      const indices = functions.map((_, i) => unsigned(i));
      const exports = functions.map(({ name }, i) => [text(name), 0, unsigned(i)]);
      const bodies = functions.map(({ body }) => body);
      const names = functions.map(({ name }, i) => [unsigned(i), text(name)]);
      return new Uint8Array(
        flatten([
          [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
          section(1, signatures),
          section(2, imported ? [[text('env'), text('memory'), 2, limits]] : []),
          section(3, indices),
          section(5, imported ? [] : [limits]),
          section(6, [[TYPE_CODES.i32, 0, i32.const(top).code, END]]),
          section(7, [...exports, [text('memory'), 2, 0], [text('heapBase'), 3, 0]]),
          section(10, bodies),
          section(11, segments),
          // Function names, for profiles and stack traces.
          [0, sized([text('name'), section(1, names)])],
        ]),
      );
    },
  };
}
