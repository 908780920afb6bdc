// The questions of a site that is connected, or wants to be.
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { GloamError } from '@gloam/protocol/errors';
import type { Host } from '@gloam/services/call';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { decisionOf, type Prompt } from '../prompts.ts';
import { accountOptions } from './account-options.ts';
import { askUser } from './ask-user.ts';
import { unlockedWallet } from './current-wallet.ts';
import { isUnlocked, passwordProblem } from './keyring.ts';
import { readGrant } from './read-grant.ts';
import { isConnected, setGrant } from './standings.ts';
import { summaryOf } from './summary.ts';
import { activeWallet } from './wallets.ts';

export async function askToConnect(origin: string, signal: AbortSignal): Promise<boolean> {
  const isSettled = async () => (await isUnlocked()) && isConnected(origin);
  if (await isSettled()) return true;
  return askUser({
    origin,
    signal,
    // An earlier request in the queue, from another tab of the site, may settle this one too.
    prepare: async () => (await isSettled()) || undefined,
    async converse(popup) {
      if (await isSettled()) return 'approve';
      const [{ id }, accounts] = await Promise.all([activeWallet(), unlockedWallet().then(accountOptions)]);
      const answer = await popup.ask({ kind: 'connect', accounts });
      if (answer.decision === 'approve') await setGrant(origin, id, readGrant(answer.grant));
      return decisionOf(answer);
    },
  });
}

/**
 * The plan has passed its check against the site's accounts. If the whole wallet finds it wrong, that is because of
 * another account, so the user is told and the site is not.
 */
async function promptFor(plan: TransactionPlan, signal: AbortSignal): Promise<Prompt> {
  try {
    return { kind: 'send', summary: await summaryOf({ wallet: await unlockedWallet(), signal }, plan) };
  } catch (error) {
    if (error instanceof GloamError && error.code === 'invalid_argument')
      return { kind: 'refusal', problem: error.message };
    throw error;
  }
}

export const askToSign: Host['approve'] = (origin, signal, propose) =>
  askUser({
    origin,
    signal,
    async prepare() {
      // Proving starts now, not when the window has loaded.
      if (await isUnlocked()) await propose();
      // The module that signs loads while the user reads. If it fails to, signing says so.
      loadOfficial().catch(() => undefined);
    },
    async converse(popup) {
      const proofs = await propose();
      const prompt = await promptFor(proofs.plan, popup.signal);
      const showProofs = async (): Promise<never> => {
        for await (const progress of proofs.progress()) popup.send({ proofs: progress });
        // If proving fails there is nothing left to approve, and the site is told why.
        await proofs.actions;
        return new Promise(() => undefined);
      };
      const decision = decisionOf(await Promise.race([popup.ask(prompt), showProofs()]));
      return decision === 'approve' && prompt.kind !== 'send' ? 'deny' : decision;
    },
  });

export const askToConfirm: Host['confirm'] = (origin, signal, pose) =>
  askUser({
    origin,
    signal,
    async prepare() {
      // A request that would be refused opens no popup.
      if (await isUnlocked()) await pose();
    },
    async converse(popup) {
      const question = await pose();
      for (let problem; ;) {
        const answer = await popup.ask({ kind: 'question', question, problem });
        const needsPassword = answer.decision === 'approve' && question.needsPassword;
        problem = needsPassword ? await passwordProblem(answer.password ?? '') : undefined;
        if (!problem) return decisionOf(answer);
      }
    },
  });
