import { readAsset } from './read-asset.ts';

const loadKernelAt = async <Kernel>(file: URL): Promise<Kernel> =>
  (await WebAssembly.instantiate(await readAsset(file))).instance.exports as Kernel;

/** Undefined where the engine lacks relaxed SIMD, or the processor a fused multiply-add. */
async function loadFloatKernelAt<Kernel>(file: URL): Promise<Kernel | undefined> {
  const binary = await readAsset(file);
  if (!WebAssembly.validate(binary)) return undefined;
  const { exports } = (await WebAssembly.instantiate(binary)).instance;
  return (exports.isFused as () => number)() ? (exports as Kernel) : undefined;
}

export interface KernelPair<Kernel> {
  readonly integer: () => Promise<Kernel>;
  readonly float: () => Promise<Kernel | undefined>;
  /** This thread's instance of the float kernel if it runs here, and otherwise of the integer kernel. */
  readonly fastest: () => Promise<Kernel>;
}

export function kernelPair<Kernel>(files: Record<'integer' | 'float', URL>): KernelPair<Kernel> {
  const integer = () => loadKernelAt<Kernel>(files.integer);
  const float = () => loadFloatKernelAt<Kernel>(files.float);
  let loading: Promise<Kernel> | undefined;
  return {
    integer,
    float,
    fastest: () => {
      loading ??= float().then(kernel => kernel ?? integer());
      return loading;
    },
  };
}
