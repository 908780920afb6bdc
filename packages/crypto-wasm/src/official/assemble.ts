import {
  Transaction,
  type Action,
  type AuthorizationData,
  type TransactionPlan,
  type WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { loadOfficial } from './load.ts';

export interface TransactionParts {
  readonly plan: TransactionPlan;
  /** One for each action of the plan, in its order. */
  readonly actions: readonly Action[];
  readonly witness: WitnessData;
  readonly authorization: AuthorizationData;
}

/** Joins proven actions and their signatures into a transaction, and adds the memo, clues and binding signature. */
export async function assembleTransaction({
  plan,
  actions,
  witness,
  authorization,
}: TransactionParts): Promise<Transaction> {
  if (actions.length !== plan.actions.length) {
    throw new RangeError(`The plan has ${plan.actions.length} actions, but ${actions.length} were built.`);
  }
  const official = await loadOfficial();
  const asJson = actions.map(action => action.toJson({ typeRegistry }));
  return Transaction.fromBinary(
    official.build_parallel(asJson, plan.toBinary(), witness.toBinary(), authorization.toBinary()),
  );
}
