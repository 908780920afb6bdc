import { readProvingKey } from '@gloam/crypto-wasm/groth16/proving-keys';
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

const loaded = new Set();

/** Builds one action of a plan, with a real proof under the mainnet key. */
export async function proveAction(plan, actionPlan, fullViewingKey, witness) {
  const official = await loadOfficial();
  const circuit = actionPlan.action.case;
  if (!loaded.has(circuit)) official.load_proving_key(await readProvingKey(circuit), circuit);
  loaded.add(circuit);
  const inputs = [plan, actionPlan, fullViewingKey, witness].map(message => message.toBinary());
  return Action.fromBinary(official.build_action(...inputs));
}
