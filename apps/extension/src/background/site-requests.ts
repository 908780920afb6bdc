// What a site may ask for without a connection. It gets one fresh address, or one transaction's id, or a denial.
import { ConnectError } from '@connectrpc/connect';
import { formatAddress } from '@gloam/protocol/address';
import { GloamError } from '@gloam/protocol/errors';
import type { WalletCall } from '@gloam/services/call';
import * as payments from '@gloam/services/custody/payment';
import { freshAddress } from '@gloam/services/view/addresses';
import { decisionOf, type PaymentPrompt } from '../prompts.ts';
import { accountOptions } from './account-options.ts';
import { askUser } from './ask-user.ts';
import { unlockedWallet } from './current-wallet.ts';
import { requireSigner, signers } from './keyring.ts';
import { summaryOf } from './summary.ts';

export async function askForAddress(origin: string, signal: AbortSignal): Promise<string | undefined> {
  let address: string | undefined;
  const approved = await askUser({
    origin,
    signal,
    async converse(popup) {
      const wallet = await unlockedWallet();
      const answer = await popup.ask({ kind: 'address', accounts: await accountOptions(wallet) });
      if (answer.decision === 'approve') address = formatAddress(freshAddress(wallet, answer.account ?? 0));
      return decisionOf(answer);
    },
  });
  return approved ? address : undefined;
}

/** Only the user reads this. */
function problemOf(error: unknown): { problem: string } {
  if (error instanceof GloamError) return { problem: error.message };
  return { problem: error instanceof ConnectError ? error.rawMessage : `Gloam met an error: ${String(error)}` };
}

async function draft(call: WalletCall, payment: payments.Payment, account: number) {
  const plan = await payments.planPayment(call, payment, account);
  const summary = await summaryOf(call, plan);
  await requireSigner();
  return { plan, offer: { summary } };
}

async function offerFrom(call: WalletCall, payment: payments.Payment, account: number) {
  try {
    return await draft(call, payment, account);
  } catch (error) {
    // A page can time the service worker by calling it, so a shortfall must not be less work than a payment.
    const funded = { ...call, wallet: payments.withFundsFor(payment, account, call.wallet) };
    await draft(funded, payment, account).catch(() => undefined);
    return { plan: undefined, offer: problemOf(error) };
  }
}

/**
 * The site must not learn whether the user could pay. So the popup opens before the wallet is read, whatever goes wrong
 * is told in the popup and waits there for the user's Deny, and proving, whose load a page can time, follows Approve.
 */
export async function askToPay(origin: string, signal: AbortSignal, request: unknown): Promise<string | undefined> {
  const payment = payments.readPayment(request);
  let sending: Promise<string> | undefined;
  const asking = askUser({
    origin,
    signal,
    async converse(popup) {
      // A change of node while the user reads reopens the wallet.
      const open = async (signal: AbortSignal) => ({ wallet: await unlockedWallet(), signal });
      const call = await open(popup.signal);
      const [accounts, asked] = await Promise.all([accountOptions(call.wallet), payments.describe(call, payment)]);
      let account = await payments.likelyPayer(call, payment);
      let failure: PaymentPrompt['offer'] | undefined;
      for (;;) {
        const { plan, offer } = failure
          ? { plan: undefined, offer: failure }
          : await offerFrom(await open(popup.signal), payment, account);
        const answer = await popup.ask({ kind: 'payment', accounts, account, asked, offer });
        failure = undefined;
        if (answer.decision === 'change') account = answer.account ?? account;
        else if (answer.decision !== 'approve') return answer.decision;
        else if (!plan) return 'deny';
        else {
          sending = payments.sendPayment(await open(signal), plan, {
            sign: signers.sign,
            onProgress: fraction => popup.send({ proofs: { fraction } }),
          });
          failure = await sending.then(() => undefined, problemOf);
          if (!failure) return 'approve';
          sending = undefined;
        }
      }
    },
  });
  // Once the user has approved, the payment outlives its popup, and the site must hear of it if it was sent.
  await asking.catch((error: unknown) => {
    if (!sending) throw error;
  });
  return sending?.catch(() => undefined);
}
