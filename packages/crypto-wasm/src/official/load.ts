import { createBindings, type Official } from '../../generated/official-bindings.js';
import { readAsset } from '../read-asset.ts';

export type { Official };

let loading: Promise<Official> | undefined;

async function instantiate(): Promise<Official> {
  const bindings = createBindings();
  const binary = await readAsset(new URL('../../generated/official.wasm', import.meta.url));
  const { instance } = await WebAssembly.instantiate(binary, { './index_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  return bindings;
}

/** This thread's instance of the unmodified `@penumbra-zone/wasm`, made on first use. */
export const loadOfficial = (): Promise<Official> => {
  loading ??= instantiate();
  return loading;
};
