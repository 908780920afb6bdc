// The questions that a site can put to the user. They are asked one at a time, each behind the lock.
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { formatAddress } from '@gloam/protocol/address';
import { formatValue } from '@gloam/protocol/assets';
import { displayName } from '@gloam/protocol/display-text';
import type { PlanReview } from '@gloam/protocol/plan/review';
import type { Host } from '@gloam/services/call';
import type { Summary } from '../prompts.ts';
import { isUnlocked, passwordProblem, untilUnlocked } from './keyring.ts';
import { withPopup } from './popup-window.ts';
import { createRequestQueue } from './request-queue.ts';
import { setStanding, standingOf } from './standings.ts';

const inTurn = createRequestQueue();

/** The answer to a request to connect, if the user need not be asked. */
async function standingAnswer(origin: string): Promise<boolean | undefined> {
  const standing = await standingOf(origin);
  if (standing === 'blocked') return false;
  return standing === 'allowed' && (await isUnlocked()) ? true : undefined;
}

async function promptToConnect(origin: string, signal: AbortSignal): Promise<boolean> {
  const decision = await withPopup(signal, async popup => {
    popup.send({ origin });
    await untilUnlocked(popup.signal);
    if ((await standingOf(origin)) === 'allowed') return 'approve';
    return (await popup.ask({ kind: 'connect', origin })).decision;
  });
  if (decision !== 'deny') await setStanding(origin, decision === 'approve' ? 'allowed' : 'blocked');
  return decision === 'approve';
}

export const askToConnect = async (origin: string, signal: AbortSignal): Promise<boolean> =>
  (await standingAnswer(origin)) ??
  // An earlier request in the queue, from another tab of the site, may settle this one too.
  inTurn(origin, signal, async () => (await standingAnswer(origin)) ?? promptToConnect(origin, signal));

const inWords = ({ actions, changes, recipients, memo, fee, chainId, expiryHeight }: PlanReview): Summary => ({
  actions,
  changes: changes.map(({ account, value }) => ({
    account,
    sign: value.amount < 0n ? '−' : '+',
    amount: formatValue({ ...value, amount: value.amount < 0n ? -value.amount : value.amount }),
  })),
  recipients: recipients
    .filter(({ isChange }) => !isChange)
    .map(({ address, value, account }) => ({
      address: formatAddress(address),
      amount: formatValue(value),
      ownAccount: account,
    })),
  memo: memo && { text: memo.text, returnAccount: memo.account },
  fee: formatValue(fee),
  chainId: displayName(chainId),
  expiryHeight: expiryHeight?.toString(),
});

export const askToSign: Host['approve'] = (origin, signal, propose) =>
  inTurn(origin, signal, async () => {
    // Proving starts now, not when the window has loaded.
    if (await isUnlocked()) await propose();
    // The module that signs loads while the user reads. If it fails to, signing says so.
    loadOfficial().catch(() => undefined);
    const decision = await withPopup(signal, async popup => {
      popup.send({ origin });
      await untilUnlocked(popup.signal);
      const { review, proofs } = await propose();
      const showProofs = async (): Promise<never> => {
        for await (const progress of proofs.progress()) popup.send({ proofs: progress });
        // If proving fails there is nothing left to approve, and the site is told why.
        await proofs.actions;
        return new Promise(() => undefined);
      };
      return (await Promise.race([popup.ask({ kind: 'send', origin, summary: inWords(review) }), showProofs()]))
        .decision;
    });
    return decision === 'approve';
  });

export const askToConfirm: Host['confirm'] = (origin, signal, pose) =>
  inTurn(origin, signal, async () => {
    // A request that would be refused opens no popup.
    if (await isUnlocked()) await pose();
    const decision = await withPopup(signal, async popup => {
      popup.send({ origin });
      await untilUnlocked(popup.signal);
      const question = await pose();
      for (let problem; ;) {
        const { decision, password = '' } = await popup.ask({ kind: 'question', origin, question, problem });
        problem = decision === 'approve' && question.needsPassword ? await passwordProblem(password) : undefined;
        if (!problem) return decision;
      }
    });
    return decision === 'approve';
  });
