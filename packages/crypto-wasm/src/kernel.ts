// This thread's instances of the scanning kernels, made on first use. build/scan/ generates them.
import { base64 } from '@scure/base';
import { fused, portable } from '../generated/scan-kernels.js';
import { BATCH } from './kernel-layout.ts';

/** `(results, parameter, items, count)`, where the first three are addresses and the parameter has 32 bytes. */
type BatchFunction = (results: number, parameter: number, items: number, count: number) => void;

export type Width = 1 | 2 | 3 | 4 | 5 | 6 | 7;
type FusedName = 'trialNotes' | 'poseidon1' | 'poseidon4';
type BatchName = 'trialNotes' | 'trialSwaps' | `poseidon${Width}`;

interface PortableExports extends Record<BatchName, BatchFunction> {
  isElement(bytes: number): number;
  multiply(out: number, bytes: number, scalar: number): number;
  mapToGroup(out: number, r: number): void;
}

interface FusedExports extends Record<FusedName, BatchFunction> {
  isFused(): number;
}

interface Kernel<Exports> {
  readonly exports: Exports;
  readonly memory: Uint8Array<ArrayBuffer>;
  /** The address of a page of scratch memory for the caller. */
  readonly heap: number;
}

/** The fused kernel works on eight items at once, so the portable kernel is faster for fewer items than this. */
const FEWEST_FOR_FUSED = 4;

function instantiate<Exports>(binary: Uint8Array): Kernel<Exports> {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary as Uint8Array<ArrayBuffer>));
  const { memory, heapBase } = exports as { memory: WebAssembly.Memory; heapBase: WebAssembly.Global };
  return { exports: exports as Exports, memory: new Uint8Array(memory.buffer), heap: heapBase.value as number };
}

function instantiateFused(): Kernel<FusedExports> | null {
  const binary = base64.decode(fused) as Uint8Array<ArrayBuffer>;
  if (!WebAssembly.validate(binary)) return null;
  const kernel = instantiate<FusedExports>(binary);
  return kernel.exports.isFused() ? kernel : null;
}

let portableInstance: Kernel<PortableExports> | undefined;
let fusedInstance: Kernel<FusedExports> | null | undefined;

export const portableKernel = (): Kernel<PortableExports> => {
  portableInstance ??= instantiate(base64.decode(portable));
  return portableInstance;
};

/** Null where the engine lacks relaxed SIMD, or the processor a fused multiply-add. */
export const fusedKernel = (): Kernel<FusedExports> | null => {
  if (fusedInstance === undefined) fusedInstance = instantiateFused();
  return fusedInstance;
};

/** Runs a batched function over any number of items, in the fastest kernel that has it, and joins the results. */
export function runBatched(
  name: BatchName,
  parameter: Uint8Array,
  items: Uint8Array,
  { itemBytes, resultBytes }: { itemBytes: number; resultBytes: number },
): Uint8Array<ArrayBuffer> {
  const total = items.length / itemBytes;
  if (!Number.isInteger(total)) throw new RangeError(`Expected a multiple of ${itemBytes} bytes, not ${items.length}.`);
  const fast: Kernel<Partial<Record<BatchName, BatchFunction>>> | null =
    total >= FEWEST_FOR_FUSED ? fusedKernel() : null;
  const { exports, memory, heap } = fast?.exports[name] ? fast : portableKernel();
  const resultsAt = heap + 32;
  const itemsAt = heap + 32 + BATCH * resultBytes;
  const results = new Uint8Array(total * resultBytes);
  memory.set(parameter, heap);
  for (let start = 0; start < total; start += BATCH) {
    const count = Math.min(BATCH, total - start);
    memory.set(items.subarray(start * itemBytes, (start + count) * itemBytes), itemsAt);
    exports[name]!(resultsAt, heap, itemsAt, count);
    results.set(memory.subarray(resultsAt, resultsAt + count * resultBytes), start * resultBytes);
  }
  return results;
}
