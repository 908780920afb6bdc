// Proving loads keys into the official module, and a panic leaves it in any state, so it takes instances of its own.
import { createBindings, type Official } from '../../generated/official-bindings.js';
import type { Circuit } from './circuits.ts';

/** What building one action takes, as protobuf bytes. It holds no spend key. */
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
