import { GloamError } from '@gloam/protocol/errors';
import {
  AuthorizationData,
  type TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { required } from '../call.ts';
import { buildSharedClaim, soleClaimOf } from '../claims/shared-claim.ts';
import { buildWithProgress, takeProofs } from '../custody/proof-jobs.ts';
import { witnessPlan } from '../plan/witness.ts';
import type { View } from './methods.ts';

export const witness: View['witness'] = async ({ transactionPlan }, { wallet }) => ({
  witnessData: await witnessPlan(wallet, required(transactionPlan, 'plan')),
});

function checkSignatureCounts(
  plan: TransactionPlan,
  { spendAuths, delegatorVoteAuths, lqtVoteAuths }: AuthorizationData,
): void {
  const signatures = {
    spend: spendAuths,
    delegatorVote: delegatorVoteAuths,
    actionLiquidityTournamentVote: lqtVoteAuths,
  };
  for (const [kind, { length }] of Object.entries(signatures)) {
    const needed = plan.actions.filter(({ action }) => action.case === kind).length;
    if (length === needed) continue;
    throw new GloamError('invalid_argument', `The plan needs ${needed} ${kind} signatures, and was given ${length}.`);
  }
}

export const witnessAndBuild: View['witnessAndBuild'] = async function* (request, call) {
  const plan = required(request.transactionPlan, 'plan');
  const claim = soleClaimOf(plan);
  if (claim) return yield* buildSharedClaim(call, claim);
  const { authorizationData = new AuthorizationData() } = request;
  checkSignatureCounts(plan, authorizationData);
  yield* buildWithProgress(await takeProofs(call.wallet, plan), authorizationData, call.signal);
};
