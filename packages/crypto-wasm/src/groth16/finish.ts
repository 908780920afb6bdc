// The last step of proving, for both our prover and the official one. No action is returned unless its proof verifies.
import { concatBytes } from '@noble/curves/utils.js';
import { ZKUndelegateClaimProof } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Action, ActionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { loadCurve } from '../bls12-377/curve.ts';
import type { Group, Point } from '../bls12-377/group.ts';
import { readAsset } from '../read-asset.ts';
import { blindingFactorsOf } from './circuits.ts';
import type { ProvingKey } from './key-format.ts';
import { type ActionRequest, instantiateOfficial, type OfficialInstance } from './official-instance.ts';
import { readProvingKey } from './proving-keys.ts';
import { statementOf } from './public-inputs.ts';
import { verifyProof } from './verify.ts';

/** A proof's three multi-scalar multiplications. `b` is in G2. `c` is over the key's `h`, `l` and `bG1` together. */
export type Query = 'a' | 'b' | 'c';

export type FixedPoints = Pick<ProvingKey, 'alphaG1' | 'betaG1' | 'betaG2' | 'deltaG1' | 'deltaG2'>;

export interface ProofParts {
  readonly request: ActionRequest;
  /** The action's protobuf bytes, with a placeholder for its proof. */
  readonly action: Uint8Array;
  readonly fixed: FixedPoints;
  /** For each multiplication, the encoded partial sums that add up to its result. */
  readonly sums: Record<Query, readonly Uint8Array[]>;
}

/** Groth, "On the size of pairing-based non-interactive arguments", section 3.2. */
async function proofOf({ request, fixed, sums }: ProofParts): Promise<Uint8Array<ArrayBuffer>> {
  const { r, s } = blindingFactorsOf(ActionPlan.fromBinary(request.actionPlan));
  const { g1, g2 } = await loadCurve();
  const total = (group: Group, points: readonly Uint8Array[]): Point =>
    points.reduce((sum, bytes) => group.add(sum, group.decodeUnchecked(bytes)), group.identity);

  const a = g1.add(total(g1, [fixed.alphaG1, ...sums.a]), g1.combine([[r, g1.decodeUnchecked(fixed.deltaG1)]]));
  const b = g2.add(total(g2, [fixed.betaG2, ...sums.b]), g2.combine([[s, g2.decodeUnchecked(fixed.deltaG2)]]));
  // In s·A + r·B − r·s·δ, the last term cancels the blinding of B. `sums.c` already includes all of r·B except r·β.
  const blinded = g1.combine([
    [s, a],
    [r, g1.decodeUnchecked(fixed.betaG1)],
  ]);
  return concatBytes(g1.compress(a), g2.compress(b), g1.compress(g1.add(total(g1, sums.c), blinded)));
}

async function verified(action: Action, request: ActionRequest): Promise<Uint8Array> {
  const statement = statementOf(action, WitnessData.fromBinary(request.witness).anchor);
  if (statement && !(await verifyProof(statement.circuit, statement.proof, statement.publicInputs))) {
    throw new Error(
      `The ${statement.circuit} proof does not verify. The plan may not match its witness or the wallet.`,
    );
  }
  return action.toBinary();
}

/** Puts our own proof into its action. */
export async function finishProof(parts: ProofParts): Promise<Uint8Array> {
  const inner = await proofOf(parts);
  const built = Action.fromBinary(parts.action);
  const { action } = built;
  if (action.case === 'undelegateClaim') action.value.proof = new ZKUndelegateClaimProof({ inner }).toBinary();
  else if (action.value && 'proof' in action.value && action.value.proof) action.value.proof.inner = inner;
  return verified(built, parts.request);
}

/** A fresh instance of the unmodified module. It is dropped after its task, which frees any key loaded into it. */
const newOfficial = async (): Promise<OfficialInstance> =>
  instantiateOfficial(await readAsset(new URL('../../generated/official.wasm', import.meta.url)));

export async function proveUnmodified(request: ActionRequest): Promise<Uint8Array> {
  const official = await newOfficial();
  if (request.circuit) official.loadKey(await readProvingKey(request.circuit), request.circuit);
  return verified(Action.fromBinary(official.buildAction(request)), request);
}

/** Builds the actions that need no proof. */
export const buildUnproven = async (requests: ActionRequest[]): Promise<Uint8Array[]> =>
  requests.map((await newOfficial()).buildAction);
