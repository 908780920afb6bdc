import { proveInProcess } from '@gloam/crypto-wasm/proving';
import { assembleTransaction, fullViewingKeyOf, signPlan } from '@gloam/crypto-wasm';
import { rootOf, type Tree, witness as pathTo } from '@gloam/protocol';
import {
  type Transaction,
  type TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** Proves and signs a plan. `tree` must hold a witness for every commitment that the plan spends or claims. */
export async function proveAndSign(phrase: string, plan: TransactionPlan, tree: Tree): Promise<Transaction> {
  const stateCommitmentProofs = plan.actions.flatMap(({ action }) =>
    action.case === 'spend' || action.case === 'swapClaim' ? (pathTo(tree, action.value.position) ?? []) : [],
  );
  const witness = new WitnessData({ anchor: { inner: rootOf(tree) }, stateCommitmentProofs });
  const { actions } = await proveInProcess({ plan, witness, fullViewingKey: await fullViewingKeyOf(phrase) });
  return assembleTransaction({ plan, actions, witness, authorization: await signPlan(phrase, plan) });
}
