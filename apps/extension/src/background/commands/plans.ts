// Plans what ViewService's request has no field for. An action and the plans are protobuf JSON.
import type { JsonValue } from '@bufbuild/protobuf';
import type { WalletCall } from '@gloam/services/call';
import { planFor } from '@gloam/services/plan/plan';
import { planSweep } from '@gloam/services/plan/sweep';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { unlockedWallet } from '../current-wallet.ts';

const PLANNING_TIMEOUT_MS = 25_000;

export interface PlanCommands {
  planAction(request: { account: number; action: JsonValue }): Promise<JsonValue>;
  planSweep(request: { account: number }): Promise<JsonValue[]>;
}

const ownCall = async (): Promise<WalletCall> => ({
  wallet: await unlockedWallet(),
  signal: AbortSignal.timeout(PLANNING_TIMEOUT_MS),
});

export const planCommands: PlanCommands = {
  async planAction({ account, action }) {
    const request = new TransactionPlannerRequest({ source: { account } });
    return (await planFor(await ownCall(), request, [ActionPlan.fromJson(action, jsonOptions)])).toJson(jsonOptions);
  },

  planSweep: async ({ account }) => (await planSweep(await ownCall(), account)).map(plan => plan.toJson(jsonOptions)),
};
