import { GloamError } from '@gloam/protocol/errors';
import { required } from '../call.ts';
import { buildWithProgress, takeProofs, witnessPlan } from '../custody/proof-jobs.ts';
import type { View } from './methods.ts';

export const witness: View['witness'] = async ({ transactionPlan }, { wallet }) => ({
  witnessData: await witnessPlan(wallet, required(transactionPlan, 'plan')),
});

export const witnessAndBuild: View['witnessAndBuild'] = async function* (request, { wallet, signal }) {
  const plan = required(request.transactionPlan, 'plan');
  const authorization = required(request.authorizationData, 'authorization data');
  const spends = plan.actions.filter(({ action }) => action.case === 'spend').length;
  if (authorization.spendAuths.length !== spends) {
    const counts = `${spends} spends, but the authorization has ${authorization.spendAuths.length} signatures`;
    throw new GloamError('invalid_argument', `The plan has ${counts}.`);
  }
  yield* buildWithProgress(await takeProofs(wallet, plan), authorization, signal);
};
