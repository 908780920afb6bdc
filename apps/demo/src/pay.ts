import { addressFromBech32m } from '@penumbra-zone/bech32m/penumbra';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { ACCOUNT } from './account.ts';
import type { View } from './connection.ts';
import { codeOf, explain } from './errors.ts';
import { parseAmount, toAmount, toHex, type Holding } from './values.ts';

export interface Payment {
  recipient: string;
  amount: string;
  asset: Holding;
  memo: string;
  returnAddress: Address;
}

export type Progress =
  | { step: 'planning' }
  | { step: 'building'; fraction: number }
  | { step: 'broadcasting'; id?: string }
  | { step: 'confirmed'; id: string; height: bigint };

/** The client's default is a minute, and the user may well take longer to decide. */
const PATIENT = { timeoutMs: 600_000 };

function parseRecipient(text: string) {
  const address = text.replace(/\s/g, '').toLowerCase();
  if (!address.startsWith('penumbra1')) throw new Error('A Penumbra address starts with “penumbra1”.');
  try {
    return addressFromBech32m(address);
  } catch (cause) {
    throw new Error('The recipient’s address has a typo or is cut short. Copy it again.', { cause });
  }
}

async function broadcast(view: View, transaction: Transaction, report: (progress: Progress) => void): Promise<void> {
  report({ step: 'broadcasting' });
  const unsure = 'The payment may still go through: look at the recent transactions before you send it again.';
  try {
    for await (const { status } of view.broadcastTransaction({ transaction, awaitDetection: true }, PATIENT)) {
      const id = toHex(status.value?.id?.inner);
      if (status.case === 'confirmed') return report({ step: 'confirmed', id, height: status.value.detectionHeight });
      report({ step: 'broadcasting', id });
    }
  } catch (cause) {
    const wasRefused = ['invalid_argument', 'failed_precondition', 'aborted'].includes(codeOf(cause) ?? '');
    throw wasRefused ? cause : new Error(`${explain(cause)} ${unsure}`, { cause });
  }
  throw new Error(unsure);
}

/** Plans the payment, has the wallet ask the user and prove it, and waits until it is in a block. */
export async function pay(view: View, payment: Payment, report: (progress: Progress) => void): Promise<void> {
  const address = parseRecipient(payment.recipient);
  const value = { assetId: payment.asset.assetId, amount: toAmount(parseAmount(payment.amount, payment.asset)) };

  report({ step: 'planning' });
  const { plan } = await view.transactionPlanner({
    source: ACCOUNT,
    outputs: [{ address, value }],
    memo: { text: payment.memo, returnAddress: payment.returnAddress },
    feeMode: { case: 'autoFee', value: { feeTier: FeeTier_Tier.LOW } },
  });

  report({ step: 'building', fraction: 0 });
  for await (const { status } of view.authorizeAndBuild({ transactionPlan: plan }, PATIENT)) {
    if (status.case === 'buildProgress') report({ step: 'building', fraction: status.value.progress });
    if (status.case === 'complete' && status.value.transaction)
      return broadcast(view, status.value.transaction, report);
  }
  throw new Error('The wallet built no transaction. Nothing was sent.');
}
