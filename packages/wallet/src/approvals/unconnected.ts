// What a site may ask for without a connection. It gets one fresh address, or one transaction's id, or a denial.
import { formatAddress, untilAborted } from '@gloam/protocol';
import {
  describeSitePayment,
  freshAddress,
  InDoubt,
  likelyPayer,
  type OpenWallet,
  parseSitePayment,
  type SitePayment,
  planPayment,
  problemOf,
  type Proposal,
  propose,
  untilBuilt,
  untilTaken,
  type WalletCall,
  withFundsFor,
} from '@gloam/services';
import type { Uses } from '../core.ts';
import type { SigningContext } from '../keyring/signers.ts';
import { decisionOf, type PaymentPrompt } from '../prompts.ts';
import { accountOptions } from './account-options.ts';
import type { AskUser } from './ask-user.ts';
import { signApproved } from './sign.ts';
import { summaryOf } from './summary.ts';

/** Undefined means denied. */
export interface UnconnectedRequests {
  address(origin: string, signal: AbortSignal): Promise<string | undefined>;
  /** Resolves with the transaction's id. Rejects with `InDoubt` if it was signed and Gloam lost track of it. */
  payment(origin: string, signal: AbortSignal, payment: unknown): Promise<string | undefined>;
}

export function unconnectedRequests(
  core: Uses<'keyring' | 'sites' | 'walletFor' | 'signerOf' | 'noteActivity'>,
  askUser: AskUser,
): UnconnectedRequests {
  const { keyring, walletFor, sites } = core;

  /**
   * The accounts of a site with a limited grant. The prompt defaults to one of them, and the user can choose another.
   */
  const grantedTo = async (origin: string): Promise<number[] | undefined> => {
    const accounts = (await sites.connectionOf(origin))?.grant.accounts;
    return accounts === 'all' ? undefined : accounts;
  };

  async function draft(call: WalletCall, payment: SitePayment, account: number) {
    const plan = await planPayment(call, payment, account);
    const summary = await summaryOf(call, plan, await keyring.contents());
    (await core.signerOf(call.wallet.fullViewingKey.inner)).check?.(plan);
    return { plan, offer: { summary } };
  }

  async function offerFrom(call: WalletCall, payment: SitePayment, account: number) {
    try {
      return await draft(call, payment, account);
    } catch (error) {
      // A page can time the wallet by calling it, so a shortfall must not be less work than a payment.
      const funded = { ...call, wallet: withFundsFor(payment, account, call.wallet) };
      // Only the time that this takes matters, so its result and its errors are dropped.
      await draft(funded, payment, account).catch(() => undefined);
      return { plan: undefined, offer: { problem: problemOf(error).message } };
    }
  }

  /** Returns the transaction's id in hex. Throws if nothing was sent, or the node refused it. */
  async function send(wallet: OpenWallet, proposal: Proposal, signing: SigningContext): Promise<string> {
    const { key } = await signApproved(core, wallet, proposal, signing);
    proposal.close();
    // The site's signal is not used from here on, since cancelling could only hide the transaction's outcome.
    const call = { wallet, signal: wallet.closed };
    const onProgress = (fraction: number): void => signing.window.send({ proofs: { fraction } });
    const { id } = await untilBuilt(call, key, onProgress).catch((cause: unknown) => {
      // What is signed stays stored, and may be sent when the wallet is open again.
      throw wallet.closed.aborted ? new InDoubt('Gloam closed the wallet.', { cause }) : cause;
    });
    await untilTaken(call, key).catch((error: unknown) => {
      // The transaction may have reached the node, and its id lets the site find out.
      if (!(error instanceof InDoubt) && !wallet.closed.aborted) throw error;
    });
    return id;
  }

  return {
    async address(origin, signal) {
      let address: string | undefined;
      const approved = await askUser({
        origin,
        signal,
        async interact(window) {
          const wallet = await walletFor(origin);
          const answer = await window.ask({
            kind: 'address',
            account: (await grantedTo(origin))?.[0] ?? 0,
            accounts: await accountOptions(wallet, await keyring.contents()),
          });
          if (answer.decision === 'approve') address = formatAddress(freshAddress(wallet, answer.account ?? 0));
          return decisionOf(answer);
        },
      });
      return approved ? address : undefined;
    },

    // The site must not learn whether the user could pay. So the window opens before the wallet is read, and any error
    // is shown there until the user clicks Deny. Proving starts only after Approve, since a page can measure its CPU
    // load.
    async payment(origin, signal, request) {
      const payment = parseSitePayment(request);
      let sending: Promise<string> | undefined;
      let doubt: InDoubt | undefined;
      const asking = askUser({
        origin,
        signal,
        async interact(window, shown) {
          const wallet = await walletFor(origin);
          const call = { wallet, signal: shown };
          const accounts = await accountOptions(wallet, await keyring.contents());
          const asked = await describeSitePayment(call, payment);
          let account = await likelyPayer(call, payment, await grantedTo(origin));
          let failure: PaymentPrompt['offer'] | undefined;
          for (;;) {
            const { plan, offer } = failure
              ? { plan: undefined, offer: failure }
              : await untilAborted(offerFrom(call, payment, account), shown);
            const proposal = plan && (await propose({ wallet, signal }, plan, { origin, isForSite: false }));
            try {
              const answer = await window.ask({ kind: 'payment', accounts, account, asked, offer });
              failure = undefined;
              if (answer.decision === 'change') account = answer.account ?? account;
              else if (answer.decision !== 'approve') return answer.decision;
              else if (!proposal) return 'deny';
              // A payment that has turned out to be a repeat is shown again, with its warning.
              else if (!(await proposal.isNewlyPaid())) {
                sending = send(wallet, proposal, { signal, window }).catch((error: unknown) => {
                  if (error instanceof InDoubt) doubt = error;
                  throw error;
                });
                // The next request need not wait for a payment whose window is gone.
                const sent = untilAborted(sending, window.closed).then(() => undefined);
                failure = await sent.catch((error: unknown) =>
                  window.closed.aborted ? undefined : { problem: problemOf(error).message },
                );
                if (!failure) return 'approve';
                sending = undefined;
              }
            } finally {
              // This only waits. An error of `sending` is handled above, or at the end of this method.
              void Promise.allSettled([sending]).then(() => proposal?.close());
            }
          }
        },
      });
      // Once the user has approved, the payment continues without its window, and the site must get the id if it was
      // sent.
      await asking.catch((error: unknown) => {
        if (!sending) throw doubt ?? error;
      });
      // If sending failed, the site gets a plain denial, so that it never learns why. The window has closed by then,
      // and Home shows any payment that was stored.
      const id = await sending?.catch(() => undefined);
      // A denial invites the site to ask again, so a payment that may still land must not look like one.
      if (id === undefined && doubt) throw doubt;
      return id;
    },
  };
}
