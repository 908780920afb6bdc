// Proving loads keys into the official module, and a panic can leave the module in any state, so proving uses separate
// instances.
import { createBindings, type Official } from '../../generated/official-bindings.js';
import type { Circuit } from './circuits.ts';

/** The inputs for building one action, as protobuf bytes. They include no spend key. */
export interface ActionRequest {
  readonly circuit: Circuit | undefined;
  /** The transaction's plan. Only its memo is read. */
  readonly plan: Uint8Array;
  readonly actionPlan: Uint8Array;
  readonly fullViewingKey: Uint8Array;
  readonly witness: Uint8Array;
}

export interface OfficialInstance {
  readonly memory: WebAssembly.Memory;
  readonly loadKey: Official['load_proving_key'];
  readonly buildAction: (request: ActionRequest) => Uint8Array;
}

export async function instantiateOfficial(
  binary: Uint8Array<ArrayBuffer>,
  imports: WebAssembly.ModuleImports = {},
): Promise<OfficialInstance> {
  const bindings = createBindings();
  const { instance } = await WebAssembly.instantiate(binary, {
    './index_bg.js': { ...bindings, ...imports },
  });
  bindings.__wbg_set_wasm(instance.exports);
  return {
    memory: instance.exports.memory as WebAssembly.Memory,
    loadKey: bindings.load_proving_key,
    buildAction: ({ plan, actionPlan, fullViewingKey, witness }) =>
      bindings.build_action(plan, actionPlan, fullViewingKey, witness),
  };
}
