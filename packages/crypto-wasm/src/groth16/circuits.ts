import { bytesToNumberLE } from '@noble/curves/utils.js';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** The circuits that a wallet proves. Each is named as the official module's `load_proving_key` names its key. */
export const CIRCUITS = ['spend', 'output', 'swap', 'swapClaim', 'undelegateClaim', 'delegatorVote'] as const;

export type Circuit = (typeof CIRCUITS)[number];

/** The circuit behind a kind of action or of action plan, if it carries a proof. */
export const circuitOf = (kind: string | undefined): Circuit | undefined =>
  kind === 'actionLiquidityTournamentVote' ? 'delegatorVote' : CIRCUITS.find(circuit => circuit === kind);

export function blindingFactorsOf({ action: { value: plan } }: ActionPlan): { r: bigint; s: bigint } {
  if (!plan || !('proofBlindingR' in plan)) throw new RangeError('This kind of action has no proof.');
  return { r: bytesToNumberLE(plan.proofBlindingR), s: bytesToNumberLE(plan.proofBlindingS) };
}
