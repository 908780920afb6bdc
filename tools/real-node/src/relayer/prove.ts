import type { JsonValue } from '@bufbuild/protobuf';
import { proveInProcess } from '@gloam/crypto-wasm/groth16/prove-in-process';
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { fullViewingKeyOf, signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { rootOf, type Tree, witness as pathTo } from '@gloam/protocol/tree/tree';
import { typeRegistry } from '@penumbra-zone/protobuf';
import {
  type Action,
  Transaction,
  type TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** The official module reads an `Any` as a plain message, where protobuf JSON would spell out what it holds. */
function officialJson(built: Action): JsonValue {
  const { action } = built;
  const payload = action.case === 'proposalSubmit' ? action.value.proposal?.payload : undefined;
  const poolSpend = payload?.case === 'communityPoolSpend' ? payload.value.transactionPlan : undefined;
  const packed = action.case === 'ibcRelayAction' ? action.value.rawAction : poolSpend;
  const plain = packed && { typeUrl: packed.typeUrl, value: Buffer.from(packed.value).toString('base64') };
  return JSON.parse(built.toJsonString({ typeRegistry }), (_, value: JsonValue) =>
    value instanceof Object && '@type' in value ? plain : value,
  ) as JsonValue;
}

/** Makes a plan into a transaction. `tree` must keep whatever the plan spends or claims. */
export async function proveAndSign(phrase: string, plan: TransactionPlan, tree: Tree): Promise<Transaction> {
  const stateCommitmentProofs = plan.actions.flatMap(({ action }) =>
    action.case === 'spend' || action.case === 'swapClaim' ? (pathTo(tree, action.value.position) ?? []) : [],
  );
  const witness = new WitnessData({ anchor: { inner: rootOf(tree) }, stateCommitmentProofs });
  const { actions } = await proveInProcess({ plan, witness, fullViewingKey: await fullViewingKeyOf(phrase) });
  const [official, authorization] = await Promise.all([loadOfficial(), signPlan(phrase, plan)]);
  return Transaction.fromBinary(
    official.build_parallel(actions.map(officialJson), plan.toBinary(), witness.toBinary(), authorization.toBinary()),
  );
}
