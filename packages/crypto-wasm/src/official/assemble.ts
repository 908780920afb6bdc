import type { JsonValue } from '@bufbuild/protobuf';
import {
  Action,
  Transaction,
  type AuthorizationData,
  type TransactionPlan,
  type WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { base64 } from '@scure/base';
import { loadOfficial } from './load.ts';

export interface TransactionParts {
  readonly plan: TransactionPlan;
  /** One for each action of the plan, in its order. */
  readonly actions: readonly Action[];
  readonly witness: WitnessData;
  readonly authorization: AuthorizationData;
}

/**
 * An action as JSON for the official module. That reads an `Any` as a type URL and bytes, whereas protobuf JSON would
 * expand its content.
 */
function officialJson(built: Action): JsonValue {
  const { action } = built.clone();
  const payload = action.case === 'proposalSubmit' ? action.value.proposal?.payload : undefined;
  const poolSpend = payload?.case === 'communityPoolSpend' ? payload.value.transactionPlan : undefined;
  const packed = action.case === 'ibcRelayAction' ? action.value.rawAction : poolSpend;
  const plain = packed && { typeUrl: packed.typeUrl, value: base64.encode(packed.value) };
  // An `Any` with no type is written as {}, whatever it held.
  if (packed) packed.typeUrl = '';
  const withPlain = (key: string, value: unknown): unknown =>
    key === 'rawAction' || key === 'transactionPlan' ? plain : value;
  return JSON.parse(new Action({ action }).toJsonString(), withPlain) as JsonValue;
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
  return Transaction.fromBinary(
    official.build_parallel(actions.map(officialJson), plan.toBinary(), witness.toBinary(), authorization.toBinary()),
  );
}
