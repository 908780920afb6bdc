// An action and the plans are protobuf JSON. A `key` is a transaction record's.
import type { JsonValue } from '@bufbuild/protobuf';
import { GloamError } from '@gloam/protocol/errors';
import { LEDGER } from '@gloam/protocol/signing/ledger-limits';
import { planFor } from '@gloam/services/plan/plan';
import { prepareSpends } from '@gloam/services/plan/prepared';
import { inDoubt } from '@gloam/services/plan/rivals';
import { planCancellation, planSweep } from '@gloam/services/plan/sweep';
import { canReplan, type PendingTransaction, pendingTransactions } from '@gloam/services/transactions/pending';
import { walletIn } from '@gloam/storage/vault-edits';
import { hexToBytes } from '@noble/hashes/utils.js';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ActionPlan, type TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Core } from '../core.ts';
import { ownCall } from './own-call.ts';

export interface TransactionCommands {
  pendingTransactions(request: object): Promise<PendingTransaction[]>;
  /** A form that spends is open. Once it has an amount, in base units, its spends are proved ahead. */
  prepareToSpend(request: { guess?: { account: number; asset: string; amount: string } }): Promise<void>;
  /** Plans what ViewService's request has no field for. */
  planAction(request: { account: number; action: JsonValue }): Promise<JsonValue>;
  planSweep(request: { account: number }): Promise<JsonValue[]>;
  /**
   * Plans anew what a transaction that is stale or in doubt was planned from. If Gloam did not plan one that is in
   * doubt, it sends the same transaction again instead, and gives no plan.
   */
  planAgain(request: { key: string }): Promise<JsonValue[]>;
  planCancellation(request: { key: string }): Promise<JsonValue[]>;
  /** Takes a failure off Home. */
  dismissTransaction(request: { key: string }): Promise<void>;
}

const toJson = (plans: TransactionPlan[]): JsonValue[] => plans.map(plan => plan.toJson(jsonOptions));

export function transactionCommands({ wallets, keyring }: Core): TransactionCommands {
  return {
    pendingTransactions: async () => pendingTransactions(await wallets.active()),

    async prepareToSpend({ guess }) {
      const assetId = new AssetId({ inner: new Uint8Array(hexToBytes(guess?.asset ?? '')) });
      await prepareSpends(await ownCall(wallets), guess && { ...guess, assetId, amount: BigInt(guess.amount) });
    },
    async planAction({ account, action }) {
      const request = new TransactionPlannerRequest({ source: { account } });
      return (await planFor(await ownCall(wallets), request, [ActionPlan.fromJson(action, jsonOptions)])).toJson(
        jsonOptions,
      );
    },

    async planSweep({ account }) {
      const contents = await keyring.contents();
      const maxActions = walletIn(contents, contents.activeId).signer.kind === 'ledger' ? LEDGER.actions : undefined;
      return toJson(await planSweep(await ownCall(wallets), account, maxActions));
    },

    async planAgain({ key }) {
      const call = await ownCall(wallets);
      const { engine } = call.wallet;
      const records = await call.wallet.records();
      const record = records.transactionRecords.get(key);
      const isInDoubt = inDoubt(records).some(rival => rival.record.key === key);
      if (!record || !(isInDoubt || (record.stage === 'failed' && canReplan(record)))) {
        throw new GloamError('failed_precondition', 'That transaction is no longer waiting. Look at History.');
      }
      if (!record.recipe) return engine.send(record).then(() => []);
      const plan = await planFor(call, record.recipe.request, record.recipe.extra);
      await engine.dismiss(key);
      return toJson([plan]);
    },

    planCancellation: async ({ key }) => toJson(await planCancellation(await ownCall(wallets), key)),

    dismissTransaction: async ({ key }) => (await wallets.active()).engine.dismiss(key),
  };
}
