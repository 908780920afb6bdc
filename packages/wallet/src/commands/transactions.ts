// An asset is as `assetKey` gives it, an amount is base units in decimal, and an `id` is a payment's.
import type { JsonValue } from '@bufbuild/protobuf';
import {
  type Funds,
  fundsOf,
  isCancellation,
  isInDoubt,
  isPaid,
  mayBePaid,
  type OpenWallet,
  partsFor,
  paymentOfList,
  type PaymentView,
  planSweep,
  prepareSpends,
  readPayment,
  requireAction,
  type RowState,
  shownPayments,
  statesOfRows,
} from '@gloam/services';
import { hexToBytes } from '@noble/hashes/utils.js';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Uses } from '../core.ts';
import { ViewOnly } from '../keyring/signers.ts';
import type { ListOrder } from '../orders.ts';
import { ownCall } from './own-call.ts';

export interface ListPreview {
  /** By row. `waiting`: an earlier payment that has not finished is to pay it. */
  states: ('due' | 'paid' | 'waiting')[];
  /** About how many transactions the rows that are due take. */
  parts: number;
  /** For `repeatsAfter`. */
  height: number;
}

export interface TransactionCommands {
  /** Those that Home has something to say of, oldest first. */
  payments(request: object): Promise<PaymentView[]>;
  payment(request: { id: string }): Promise<PaymentView | null>;
  /** These three do what the payment's `actions` offer, and throw if they no longer do. */
  dismissPayment(request: { id: string }): Promise<void>;
  resendPayment(request: { id: string }): Promise<void>;
  askAboutPayment(request: { id: string }): Promise<void>;
  funds(request: object): Promise<Funds[]>;
  /** Throws while the wallet is catching up, since it cannot know what has been paid. */
  previewList(request: ListOrder): Promise<ListPreview>;
  /** A form that spends is open. Once it has an amount, its spends are proved ahead. */
  prepareToSpend(request: { guess?: { account: number; asset: string; amount: string } }): Promise<void>;
  /** In protobuf JSON, to show what a sweep would do. */
  planSweep(request: { account: number }): Promise<JsonValue[]>;
}

function previewStateOf(state: RowState): ListPreview['states'][number] {
  if (isPaid(state)) return 'paid';
  return mayBePaid(state) ? 'due' : 'waiting';
}

export function transactionCommands({ wallets, signerOf }: Uses<'wallets' | 'signerOf'>): TransactionCommands {
  /** A wallet that can only view may still look at what it would take. */
  const limitsOf = ({ fullViewingKey }: OpenWallet) =>
    signerOf(fullViewingKey.inner).catch((error: unknown) => {
      if (!(error instanceof ViewOnly)) throw error;
      return { maxActions: undefined };
    });

  return {
    payments: async () => shownPayments(await wallets.active()),
    payment: async ({ id }) => (await readPayment(await wallets.active(), id)) ?? null,

    async dismissPayment({ id }) {
      const wallet = await wallets.active();
      await requireAction(wallet, id, 'dismiss');
      await wallet.engine.dispatch(id, { type: 'dismissed' });
    },

    async resendPayment({ id: paymentId }) {
      const wallet = await wallets.active();
      const { transactions } = await requireAction(wallet, paymentId, 'resend');
      for (const record of transactions.filter(isInDoubt).filter(each => !isCancellation(each))) {
        const { key, nullifiers, rows, transaction, id } = record;
        if (!transaction || !id) continue;
        await wallet.engine.dispatch(paymentId, {
          type: 'broadcast',
          record: { key, nullifiers, rows },
          transaction,
          id,
        });
      }
    },

    async askAboutPayment({ id }) {
      const wallet = await wallets.active();
      const { url } = wallet.node;
      await requireAction(wallet, id, 'ask');
      await wallet.engine.dispatch(id, { type: 'may ask', node: url });
    },

    funds: async () => fundsOf(await wallets.active()),

    async previewList({ account, memo, rows, repeatsAfter }) {
      const call = await ownCall(wallets);
      const { wallet } = call;
      const payment = await paymentOfList(wallet, { kind: 'list', account, memo, rows }, { id: '', repeatsAfter });
      const states = await statesOfRows(call, payment, rows);
      const due = rows.filter((_, row) => mayBePaid(states[row]!));
      return {
        states: states.map(previewStateOf),
        parts: partsFor(due, await limitsOf(wallet)),
        height: Number((await wallet.records()).height ?? 0n),
      };
    },

    async prepareToSpend({ guess }) {
      const assetId = new AssetId({ inner: new Uint8Array(hexToBytes(guess?.asset ?? '')) });
      await prepareSpends(await ownCall(wallets), guess && { ...guess, assetId, amount: BigInt(guess.amount) });
    },

    async planSweep({ account }) {
      const call = await ownCall(wallets);
      const plans = await planSweep(call, account, (await limitsOf(call.wallet)).maxActions);
      return plans.map(plan => plan.toJson(jsonOptions));
    },
  };
}
