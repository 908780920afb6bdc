import { kernelPair } from '../fastest-kernel.ts';

/** The exports of `build/msm/batch-add.ts`. */
export interface MsmKernel {
  readonly memory: WebAssembly.Memory;
  readonly heapBase: { readonly value: number };
  readonly elementSize: () => number;
  readonly laneCount: () => number;
  readonly decode: (out: number, bytes: number, elements: number) => void;
  readonly encode: (bytes: number, from: number, elements: number) => void;
  readonly g1_addBatch: (list: number, count: number) => number;
  readonly g2_addBatch: (list: number, count: number) => number;
}

export const msmKernels = kernelPair<MsmKernel>({
  integer: new URL('../../generated/msm-integer.wasm', import.meta.url),
  float: new URL('../../generated/msm-float.wasm', import.meta.url),
});
