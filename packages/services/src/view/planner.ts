import { planFor } from '../plan/plan.ts';
import type { View } from './methods.ts';

export const transactionPlanner: View['transactionPlanner'] = async (request, call) => ({
  plan: await planFor(call, request),
});
