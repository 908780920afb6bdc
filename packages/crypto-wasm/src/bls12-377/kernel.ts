// Calls the generated kernel with values, not pointers: operands are copied in, and the result out. That costs little
// beside an operation on points or in Fp12, and leaves no memory to manage.
import { readAsset } from '../read-asset.ts';

/** One or more field elements, in the kernel's own form. */
export type Limbs = Uint8Array;

export const FP_SIZE = 52;
const SLOT_SIZE = 12 * FP_SIZE;

export interface Kernel {
  /** Wraps a function that writes `size` bytes to its first argument. */
  readonly operation: (name: string, size: number) => (...operands: Uint8Array[]) => Limbs;
  readonly predicate: (name: string) => (...operands: Uint8Array[]) => boolean;
}

type Export = (...pointers: number[]) => number;

export async function loadKernel(): Promise<Kernel> {
  const binary = await readAsset(new URL('../../generated/bls12-377.wasm', import.meta.url));
  const { exports } = (await WebAssembly.instantiate(binary)).instance;
  const memory = new Uint8Array((exports.memory as WebAssembly.Memory).buffer);
  const out = (exports.heapBase as WebAssembly.Global).value as number;
  const first = out + SLOT_SIZE;
  const second = out + 2 * SLOT_SIZE;
  const third = out + 3 * SLOT_SIZE;

  function copyIn(operands: Uint8Array[]): void {
    for (let i = 0; i < operands.length; i++) memory.set(operands[i]!, first + i * SLOT_SIZE);
  }

  return {
    operation(name, size) {
      const run = exports[name] as Export;
      return (...operands) => {
        copyIn(operands);
        run(out, first, second, third);
        return memory.slice(out, out + size);
      };
    },
    predicate(name) {
      const run = exports[name] as Export;
      return (...operands) => {
        copyIn(operands);
        return run(first, second) !== 0;
      };
    },
  };
}
