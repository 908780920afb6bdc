import { fieldBytes, reduceToFq, reduceToFr } from '@gloam/crypto-wasm/fields';
import { randomBytes as secureRandomBytes } from '@noble/hashes/utils.js';
import {
  ActionPlan,
  TransactionParameters,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { toAmount } from '../amount.ts';
import { STAKING_TOKEN_ID } from '../assets.ts';
import { fund } from './funding.ts';
import { checkExpiry, checkSize } from './limits.ts';
import { readRequest } from './request.ts';
import type { PlannerState } from './state.ts';

export { InsufficientFunds } from './funding.ts';
export type { PlannerState };

/**
 * A balanced plan for a request, or an error that says why there is none. Spends come first, then payments, then
 * change, as in other wallets: the order of actions is public.
 */
export function planTransaction(request: TransactionPlannerRequest, state: PlannerState): TransactionPlan {
  const intent = readRequest(request, state.key);
  checkExpiry(request.expiryHeight, state.height);
  const { spends, outputs, fee } = fund(intent, state);
  const parameters = new TransactionParameters({
    chainId: state.chainId,
    expiryHeight: request.expiryHeight,
    fee: { amount: toAmount(fee.amount), assetId: fee.assetId.equals(STAKING_TOKEN_ID) ? undefined : fee.assetId },
  });
  checkSize({ spends: spends.length, outputs: outputs.length, parameters });

  const { randomBytes = secureRandomBytes } = state;
  const seed = () => Uint8Array.from(randomBytes(32));
  // Reducing twice the field's width leaves no measurable bias.
  const scalar = () => fieldBytes(reduceToFr(randomBytes(64)));
  const element = () => fieldBytes(reduceToFq(randomBytes(64)));
  const blindings = () => ({ valueBlinding: scalar(), proofBlindingR: element(), proofBlindingS: element() });

  const spendPlans = spends.map(({ record: { note, position } }) => {
    const value = { note, position, randomizer: scalar(), ...blindings() };
    return new ActionPlan({ action: { case: 'spend', value } });
  });
  const outputPlans = outputs.map(({ address, assetId, amount }) => {
    const value = { destAddress: address, value: { assetId, amount: toAmount(amount) }, rseed: seed(), ...blindings() };
    return new ActionPlan({ action: { case: 'output', value } });
  });
  const precisionBits = BigInt(state.fmdParameters.precisionBits);
  // The copy shares nothing with the wallet's records, whatever its receiver does to it.
  return new TransactionPlan({
    actions: [...spendPlans, ...outputPlans],
    transactionParameters: parameters,
    detectionData: { cluePlans: outputs.map(({ address }) => ({ address, rseed: seed(), precisionBits })) },
    memo: { plaintext: intent.memo, key: seed() },
  }).clone();
}
