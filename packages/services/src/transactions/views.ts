// The stored payments, as the wallet's own screens read them.
import { GloamError } from '@gloam/protocol';
import type { Payment } from '@gloam/storage';
import { mayBePaid, rowStates } from '../payments/rows.ts';
import { needsShowing, type PaymentAction, type PaymentView, viewOf } from '../payments/view.ts';
import { unrecordedAfter } from '../state/paid.ts';
import type { Records } from '../state/records.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';

async function viewIn(wallet: OpenWallet, records: Records, payment: Payment): Promise<PaymentView> {
  const snapshot = snapshotOf(wallet, records);
  const isOpen = payment.intent.kind !== 'claim' && rowStates(payment, snapshot).some(mayBePaid);
  const context = { ...snapshot, metadataOf: records.assets.metadataOf, node: wallet.node.url, now: wallet.now() };
  return viewOf(payment, context, isOpen ? await unrecordedAfter(wallet, payment.since) : []);
}

export async function readPayment(wallet: OpenWallet, id: string): Promise<PaymentView | undefined> {
  const records = await wallet.records();
  const payment = records.payments.get(id);
  return payment && viewIn(wallet, records, payment);
}

/** The payments that Home lists, oldest first. */
export async function shownPayments(wallet: OpenWallet): Promise<PaymentView[]> {
  const records = await wallet.records();
  const shown = [...records.payments.values()].filter(payment => needsShowing(payment, snapshotOf(wallet, records)));
  return Promise.all(shown.map(payment => viewIn(wallet, records, payment)));
}

/**
 * Returns the payment, or throws if it no longer offers this action. A screen may be out of date, or a button pressed
 * twice.
 */
export async function requireAction(wallet: OpenWallet, id: string, action: PaymentAction): Promise<Payment> {
  const records = await wallet.records();
  const payment = records.payments.get(id);
  if (payment && (await viewIn(wallet, records, payment)).actions.includes(action)) return payment;
  throw new GloamError(
    'failed_precondition',
    'That payment has moved on, so nothing was done. Look at Home and History.',
  );
}
