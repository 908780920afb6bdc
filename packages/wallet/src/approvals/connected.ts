// The prompts for a site that is connected, or asks to connect.
import { GloamError, logError, untilAborted } from '@gloam/protocol';
import { NO_VALIDATOR_SIGNATURE } from '@gloam/protocol/signing';
import type { Host, Proposal, Signed, WalletCall } from '@gloam/services';
import type { Uses } from '../core.ts';
import type { Signer } from '../keyring/signers.ts';
import { decisionOf, type Prompt } from '../prompts.ts';
import { accountOptions } from './account-options.ts';
import type { AskUser } from './ask-user.ts';
import { askWithFreshQuote } from './fresh-quote.ts';
import { signApproved } from './sign.ts';
import { summaryOf } from './summary.ts';

export interface ConnectedRequests extends Pick<Host, 'offerUnlock' | 'approve' | 'confirm'> {
  connect(origin: string, signal: AbortSignal): Promise<boolean>;
}

export function connectedRequests(
  core: Uses<'keyring' | 'wallets' | 'sites' | 'walletFor' | 'signerOf' | 'noteActivity'>,
  askUser: AskUser,
): ConnectedRequests {
  const { keyring, wallets, walletFor, sites } = core;

  /**
   * The sites for which the user declined to unlock. Some dapps plan as the user types, and must not open a window each
   * time.
   */
  const declined = new Set<string>();
  keyring.onLockChange(() => declined.clear());

  /**
   * The plan has already passed its check against the site's accounts. If it fails against the whole wallet, the cause
   * is another account, so the user sees the reason and the site does not.
   */
  async function promptFor(call: WalletCall, { plan, purpose }: Proposal): Promise<Prompt> {
    try {
      return { kind: 'send', summary: await summaryOf(call, plan, await keyring.contents(), purpose) };
    } catch (error) {
      if (error instanceof GloamError && error.code === 'invalid_argument')
        return { kind: 'refusal', problem: error.message };
      throw error;
    }
  }

  async function validatorSigner(origin: string): Promise<NonNullable<Signer['signAsValidator']>> {
    const signer = await core.signerOf((await walletFor(origin)).fullViewingKey.inner);
    if (signer.signAsValidator) return signer.signAsValidator.bind(signer);
    throw new GloamError('failed_precondition', NO_VALIDATOR_SIGNATURE);
  }

  /** The error message for a wrong password, or undefined for the right one. */
  const passwordProblem = (password = ''): Promise<string | undefined> =>
    keyring.confirmPassword(password).then(
      () => undefined,
      (error: Error) => error.message,
    );

  return {
    async connect(origin, signal) {
      const isSettled = async () => (await keyring.isUnlocked()) && sites.isConnected(origin);
      if (await isSettled()) return true;
      return askUser({
        origin,
        signal,
        // An earlier request in the queue, from another tab of the site, may settle this one too.
        prepare: async () => (await isSettled()) || undefined,
        async interact(window) {
          if (await isSettled()) return 'approve';
          const contents = await keyring.contents();
          const answer = await window.ask({
            kind: 'connect',
            accounts: await accountOptions(await wallets.active(), contents),
          });
          if (answer.decision === 'approve') await sites.connect(origin, contents.activeId, answer.grant);
          return decisionOf(answer);
        },
      });
    },

    async offerUnlock(origin, signal) {
      const isSettled = async () => declined.has(origin) || (await keyring.isUnlocked());
      if ((await isSettled()) || !(await sites.connectionOf(origin))?.grant.canSign) return;
      await askUser({
        origin,
        signal,
        async prepare() {
          if (await isSettled()) return true;
          declined.add(origin);
        },
        interact: () => Promise.resolve('approve'),
      }).catch((error: unknown) => {
        signal.throwIfAborted();
        // The call goes on, and is refused if the wallet is still locked.
        logError('Could not ask the user to unlock', error);
      });
    },

    async approve(origin, signal, propose) {
      let signing: Promise<Signed> | undefined;
      const asking = askUser({
        origin,
        signal,
        async prepare() {
          // Proving starts now, not when the window has loaded.
          if (await keyring.isUnlocked()) (await propose()).prove();
        },
        async interact(window, shown) {
          const proposal = await untilAborted(propose(), shown);
          const proofs = proposal.prove();
          const wallet = await walletFor(origin);
          (await core.signerOf(wallet.fullViewingKey.inner)).prepare();
          const first = await untilAborted(promptFor({ wallet, signal: shown }, proposal), shown);
          async function showProofs(): Promise<never> {
            for await (const progress of proofs.progress()) window.send({ proofs: progress });
            // If proving fails there is nothing left to approve, and the site is told why.
            await proofs.proved;
            return new Promise(() => undefined);
          }
          // This uses the request's signal, so that closing the window just after Approve does not undo the approval.
          const refresh = () => promptFor({ wallet, signal }, proposal);
          /** A payment that turns out to be a repeat while the user reads is shown again, with its warning. */
          async function ask(shown: Prompt): ReturnType<typeof askWithFreshQuote> {
            const asked = await askWithFreshQuote(window, shown, refresh, signal);
            const mustAskAgain = asked.answer.decision === 'approve' && (await proposal.isNewlyPaid());
            return mustAskAgain ? ask(await refresh()) : asked;
          }
          const { answer, prompt } = await Promise.race([ask(first), showProofs()]);
          const decision = decisionOf(answer);
          if (decision !== 'approve') return decision;
          if (prompt.kind !== 'send') return 'deny';
          signing = signApproved(core, wallet, proposal, { signal, window }, prompt.summary.quotes);
          // A signer may take hours, so the next request waits only until this window closes. An error is not lost:
          // `signing` is returned to the caller.
          await untilAborted(signing, window.closed).catch(() => undefined);
          return 'approve';
        },
      });
      // A record may be stored just as the request is cancelled, and the caller must then get the result of signing.
      await asking.catch((error: unknown) => {
        if (!signing) throw error;
      });
      return signing;
    },

    async confirm(origin, signal, buildQuestion, statement) {
      let signature: Uint8Array<ArrayBuffer> | undefined;
      const approved = await askUser({
        origin,
        signal,
        async prepare() {
          // A request that would be refused opens no window.
          if (!(await keyring.isUnlocked())) return;
          await buildQuestion();
          if (statement) await validatorSigner(origin);
        },
        async interact(window) {
          const question = await buildQuestion();
          const sign = statement && (await validatorSigner(origin));
          let problem: string | undefined;
          for (;;) {
            const answer = await window.ask({ kind: 'question', question, problem });
            if (answer.decision !== 'approve') return decisionOf(answer);
            problem = question.needsPassword ? await passwordProblem(answer.password) : undefined;
            if (problem) continue;
            if (statement) signature = await sign?.(statement, { signal, window });
            return 'approve';
          }
        },
      });
      return approved ? { signature } : undefined;
    },
  };
}
