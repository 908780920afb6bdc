// Patches a copy of the official module to expose its constraint system, for the build and the tests. It is not
// shipped. One function differs: `finalize`, which the prover calls once a circuit is synthesized, now passes the
// system's address to JavaScript.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { flatten, sized, unsigned, type Code } from '../codegen/encoding.ts';
import { i32 } from '../codegen/instructions.ts';

/** `@penumbra-zone/wasm` 53.0.0. The index below, and the layouts in constraint-system.ts, hold for no other build. */
const OFFICIAL_SHA256 = '41db67f373bc6865349f2372e0da4d20b18a8c50fac53ce99127d44303ed899e';

/**
 * The import that the patch reuses to call JavaScript. Only the module's asynchronous code uses it, and proving never
 * runs that code.
 */
export const HOOK_IMPORT = '__wbg_queueMicrotask_12a30234db4045d3';

/** The function index of `ark_relations::r1cs::ConstraintSystemRef::finalize`, counting imports. */
const FINALIZE = 5078;

/** The argument of `finalize` points to an `Rc<RefCell<ConstraintSystem>>`, which starts with three counters. */
const COUNTER_BYTES = 12;

const HEADER_BYTES = 8;
const CODE_SECTION = 10;
const CALL = 0x10;
const END = 0x0b;

/** Reads an unsigned LEB128 integer. Returns its value and the position after it. */
function readUnsigned(bytes: Uint8Array, at: number): [number, number] {
  if (bytes[at]! < 0x80) return [bytes[at]!, at + 1];
  const [rest, end] = readUnsigned(bytes, at + 1);
  return [(bytes[at]! & 0x7f) + 0x80 * rest, end];
}

/** The start and end of a length-prefixed item. */
function extentAt(bytes: Uint8Array, at: number): { start: number; end: number } {
  const [length, start] = readUnsigned(bytes, at);
  return { start, end: start + length };
}

function replaceBody(binary: Uint8Array, index: number, body: Code): Uint8Array {
  let sectionAt = HEADER_BYTES;
  while (binary[sectionAt] !== CODE_SECTION) sectionAt = extentAt(binary, sectionAt + 1).end;
  const section = extentAt(binary, sectionAt + 1);
  let [, bodyAt] = readUnsigned(binary, section.start);
  for (let i = 0; i < index; i++) bodyAt = extentAt(binary, bodyAt).end;

  const bodies = Buffer.concat([
    binary.subarray(section.start, bodyAt),
    Uint8Array.from(flatten(sized(body))),
    binary.subarray(extentAt(binary, bodyAt).end, section.end),
  ]);
  const length = Uint8Array.from(flatten(unsigned(bodies.length)));
  return Buffer.concat([binary.subarray(0, sectionAt + 1), length, bodies, binary.subarray(section.end)]);
}

export function patchedModule(): Uint8Array<ArrayBuffer> {
  const official = readFileSync(new URL('../wasm/index_bg.wasm', import.meta.resolve('@penumbra-zone/wasm/keys')));
  if (createHash('sha256').update(official).digest('hex') !== OFFICIAL_SHA256) {
    throw new Error('@penumbra-zone/wasm is not the build that the prover was fitted to. See docs/proving.md.');
  }
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(official));
  const hook = imports.findIndex(({ name }) => name === HOOK_IMPORT);
  const system = i32.add(i32.load({ type: 'i32', code: [0x20, 0] }), COUNTER_BYTES);
  const body = [0, system.code, CALL, unsigned(hook), END];
  return new Uint8Array(replaceBody(official, FINALIZE - imports.length, body));
}
