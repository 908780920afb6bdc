import { addressAt } from '@gloam/crypto-wasm';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import {
  Action,
  ActionPlan,
  MemoPlaintext,
  TransactionParameters,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { toAmount } from '../amount.ts';
import { feeOf } from './actions/flows.ts';
import { fund } from './funding.ts';
import { checkExpiry, checkSize } from './limits.ts';
import { freshSecrets } from './randomness.ts';
import { type Intent, readRequest } from './request.ts';
import { asRequestError } from './stale.ts';
import type { PlannerState } from './state.ts';

export { InsufficientFunds } from './funding.ts';
export type { PlannerState };

const FIELD_NUMBERS = new Map(Action.fields.list().map(({ localName, no }) => [localName, no]));

/** The order of actions is public, so it matches other wallets: by each kind's protobuf field number. */
const rankOf = ({ action }: ActionPlan): number =>
  FIELD_NUMBERS.get(action.case === 'positionOpenPlan' ? 'positionOpen' : (action.case ?? '')) ?? 0;

function planIntent(intent: Intent, state: PlannerState, expiryHeight = 0n): TransactionPlan {
  const { spends, outputs, actions, fee } = fund(intent, state);
  const parameters = new TransactionParameters({ chainId: state.chainId, expiryHeight, fee: feeOf(fee) });
  checkSize({ spends: spends.length, outputs: outputs.length, others: actions, parameters });

  const { seed, scalar, proofBlindings } = freshSecrets(state);
  const blindings = () => ({ valueBlinding: scalar(), ...proofBlindings() });
  const spendPlans = spends.map(({ record: { note, position } }) => {
    const value = { note, position, randomizer: scalar(), ...blindings() };
    return new ActionPlan({ action: { case: 'spend', value } });
  });
  const outputPlans = outputs.map(({ address, assetId, amount }) => {
    const value = { destAddress: address, value: { assetId, amount: toAmount(amount) }, rseed: seed(), ...blindings() };
    return new ActionPlan({ action: { case: 'output', value } });
  });
  const precisionBits = BigInt(state.fmdParameters.precisionBits);
  // Clone the plan, so that a caller who mutates it cannot change the wallet's records.
  return new TransactionPlan({
    actions: [...spendPlans, ...outputPlans, ...actions.toSorted((a, b) => rankOf(a) - rankOf(b))],
    transactionParameters: parameters,
    // The chain refuses a memo without an output.
    ...(outputs.length > 0 && {
      detectionData: { cluePlans: outputs.map(({ address }) => ({ address, rseed: seed(), precisionBits })) },
      memo: { plaintext: intent.memo, key: seed() },
    }),
  }).clone();
}

/**
 * Builds a balanced plan from a request's payments and from `actions`, which `draftActions` drafted from the rest of
 * the request. The notes at the positions in `renews` are spent even if they are not needed. Throws if no plan is
 * possible.
 */
export function planTransaction(
  request: TransactionPlannerRequest,
  state: PlannerState,
  actions: readonly ActionPlan[] = [],
  renews: readonly bigint[] = [],
): TransactionPlan {
  try {
    checkExpiry(request.expiryHeight, state.height);
  } catch (error) {
    throw asRequestError(error);
  }
  const intent = readRequest(request, actions, state.key);
  return planIntent({ ...intent, renews: new Set([...intent.renews, ...renews]) }, state, request.expiryHeight);
}

/** A plan that only spends these notes back to their account. */
export function planRenewal(account: number, renews: ReadonlySet<bigint>, state: PlannerState): TransactionPlan {
  const ownAddress = addressAt(state.key, { account });
  const memo = new MemoPlaintext({ returnAddress: ownAddress });
  const fee = { tier: FeeTier_Tier.LOW };
  return planIntent({ account, ownAddress, memo, payments: [], actions: [], renews, sendsAll: false, fee }, state);
}
