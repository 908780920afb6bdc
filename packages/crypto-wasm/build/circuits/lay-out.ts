// Runs the official module's circuit synthesis for an action, and captures the constraints and their assignment.
import { concatBytes, numberToBytesLE } from '@noble/curves/utils.js';
import { IDENTITY_FLAG, POINT_BYTES, type GroupName } from '../../src/bls12-377/parameters.ts';
import { CIRCUITS } from '../../src/groth16/circuits.ts';
import { type ActionRequest, instantiateOfficial } from '../../src/groth16/official-instance.ts';
import { type ConstraintSystem, takeConstraintSystem } from './constraint-system.ts';
import { HOOK_IMPORT, patchedModule } from './patch.ts';

/** `action` is protobuf bytes, with a placeholder for its proof. */
type LayOut = (request: ActionRequest) => { system: ConstraintSystem; action: Uint8Array };

/** The smallest key that the official prover accepts: identity points, in the order of key-format.ts. */
function emptyKey(): Uint8Array {
  const point = (group: GroupName) => new Uint8Array(POINT_BYTES[group]).fill(IDENTITY_FLAG, -1);
  const g1 = point('g1');
  const g2 = point('g2');
  const none = numberToBytesLE(0, 8);
  const one = numberToBytesLE(1, 8);
  return concatBytes(g1, g2, g2, g2, none, g1, g1, one, g1, one, g1, one, g2, none, none);
}

export async function loadOfficialLayOut(): Promise<LayOut> {
  const found: ConstraintSystem[] = [];
  const official = await instantiateOfficial(patchedModule(), {
    [HOOK_IMPORT]: (address: number) => void found.push(takeConstraintSystem(official.memory.buffer, address)),
  });
  for (const circuit of CIRCUITS) official.loadKey(emptyKey(), circuit);
  return request => ({ action: official.buildAction(request), system: found.pop()! });
}
