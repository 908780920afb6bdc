// The questions of a site that is connected, or wants to be.
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import type { Host } from '@gloam/services/call';
import { decisionOf } from '../prompts.ts';
import { askUser } from './ask-user.ts';
import { isUnlocked, passwordProblem } from './keyring.ts';
import { setStanding, standingOf } from './standings.ts';
import { inWords } from './summary.ts';

export async function askToConnect(origin: string, signal: AbortSignal): Promise<boolean> {
  const isConnected = async () => (await standingOf(origin)) === 'allowed' && (await isUnlocked());
  if (await isConnected()) return true;
  return askUser({
    origin,
    signal,
    // An earlier request in the queue, from another tab of the site, may settle this one too.
    prepare: async () => (await isConnected()) || undefined,
    async converse(popup) {
      if (await isConnected()) return 'approve';
      const decision = decisionOf(await popup.ask({ kind: 'connect' }));
      if (decision === 'approve') await setStanding(origin, 'allowed');
      return decision;
    },
  });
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
      const { review, proofs } = await propose();
      const showProofs = async (): Promise<never> => {
        for await (const progress of proofs.progress()) popup.send({ proofs: progress });
        // If proving fails there is nothing left to approve, and the site is told why.
        await proofs.actions;
        return new Promise(() => undefined);
      };
      return decisionOf(await Promise.race([popup.ask({ kind: 'send', summary: inWords(review) }), showProofs()]));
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
