import { readAsset } from '../read-asset.ts';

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

const instantiate = async <T>(binary: BufferSource): Promise<T> =>
  (await WebAssembly.instantiate(binary)).instance.exports as T;

export const loadIntegerKernel = async (): Promise<MsmKernel> =>
  instantiate(await readAsset(new URL('../../generated/msm-integer.wasm', import.meta.url)));

/** Twice as fast, but undefined where the engine lacks relaxed SIMD or the processor a fused multiply-add. */
export async function loadFloatKernel(): Promise<MsmKernel | undefined> {
  const binary = await readAsset(new URL('../../generated/msm-float.wasm', import.meta.url));
  if (!WebAssembly.validate(binary)) return undefined;
  const kernel = await instantiate<MsmKernel & { isFused: () => number }>(binary);
  return kernel.isFused() ? kernel : undefined;
}

let loading: Promise<MsmKernel> | undefined;

/** This thread's instance of the fastest kernel that runs here. */
export const loadMsmKernel = (): Promise<MsmKernel> =>
  (loading ??= loadFloatKernel().then(kernel => kernel ?? loadIntegerKernel()));
