// An asset is in the format of `assetKey`, an amount is base units in decimal, and an `id` is a payment's id.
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
  /** The state of each row. `waiting` means that an earlier, unfinished payment will pay it. */
  states: ('due' | 'paid' | 'waiting')[];
  /** About how many transactions the rows that are due take. */
  parts: number;
  /** The wallet's height, to pass as `repeatsAfter` if the user pays the rows again. */
  height: number;
}

export interface TransactionCommands {
  /** The payments that Home lists, oldest first. */
  payments(request: object): Promise<PaymentView[]>;
  payment(request: { id: string }): Promise<PaymentView | null>;
  /** These three each perform one of the payment's `actions`, and throw if it is no longer offered. */
  dismissPayment(request: { id: string }): Promise<void>;
  resendPayment(request: { id: string }): Promise<void>;
  askAboutPayment(request: { id: string }): Promise<void>;
  funds(request: object): Promise<Funds[]>;
  /** Throws while the wallet is catching up, since it cannot know what has been paid. */
  previewList(request: ListOrder): Promise<ListPreview>;
  /** Warms up the prover for an open form. With a `guess`, the likely spends are proved ahead. */
  prepareToSpend(request: { guess?: { account: number; asset: string; amount: string } }): Promise<void>;
  /** The plans of a sweep in protobuf JSON, for a preview. */
  planSweep(request: { account: number }): Promise<JsonValue[]>;
}

function previewStateOf(state: RowState): ListPreview['states'][number] {
  if (isPaid(state)) return 'paid';
  return mayBePaid(state) ? 'due' : 'waiting';
}

export function transactionCommands({ wallets, signerOf }: Uses<'wallets' | 'signerOf'>): TransactionCommands {
  /** The signer's limits. A view-only wallet has none, and may still see a preview. */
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
