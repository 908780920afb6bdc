import type { PartialMessage } from '@bufbuild/protobuf';
import { statementOf, verifyProof } from '@gloam/crypto-wasm/proving';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** Verifies an action's proof. This is always `proofHolds`, unless a test replaces it. */
export type ProofCheck = typeof proofHolds;

/** Whether a well-formed action's Groth16 proof verifies under the mainnet key. */
export async function proofHolds(action: PartialMessage<Action>['action'], anchor: Uint8Array): Promise<boolean> {
  const statement = statementOf(new Action({ action }), { inner: anchor });
  return statement !== undefined && (await verifyProof(statement.circuit, statement.proof, statement.publicInputs));
}
