// The steps that every prompt shares: one at a time, within the site's rate limit, and only once the wallet is
// unlocked.
import { logFailure, untilAborted } from '@gloam/protocol';
import type { Uses } from '../core.ts';
import { unlessLocked } from '../locked.ts';
import type { ApprovalWindow } from '../platform.ts';
import type { Decision } from '../prompts.ts';
import type { PromptLimit } from './prompt-limit.ts';
import { createRequestQueue } from './request-queue.ts';

interface Request {
  origin: string;
  signal: AbortSignal;
  /** Runs when this request is first in the queue. If it returns an answer, or throws, no window opens. */
  prepare?: () => Promise<boolean | void>;
  /**
   * Runs once the window is open and the wallet is unlocked. `shown` aborts when the window is closed or the request is
   * cancelled. Work that the user has approved continues without the window.
   */
  interact: (window: ApprovalWindow, shown: AbortSignal) => Promise<Decision>;
}

/** Resolves with whether the user approved. */
export type AskUser = (request: Request) => Promise<boolean>;

export function createAskUser(
  {
    ownOrigin,
    approver,
    sites,
    keyring,
    noteActivity,
  }: Uses<'ownOrigin' | 'approver' | 'keyring' | 'sites' | 'noteActivity'>,
  limit: PromptLimit,
): AskUser {
  const enqueue = createRequestQueue();

  /**
   * The label of the block button. A connected site gets one only after a recent denial, since beside its ordinary
   * requests the button would only be clicked by mistake.
   */
  async function blockLabel(origin: string): Promise<string | undefined> {
    if (!(await sites.isConnected(origin))) return 'Never ask again';
    return limit.strikesOf(origin) > 0 ? 'Disconnect and block this site' : undefined;
  }

  async function inWindow({ origin, signal, interact }: Request, block: string | undefined): Promise<Decision> {
    const window = await approver.open(signal);
    const shown = AbortSignal.any([signal, window.closed]);
    try {
      window.send({ requester: { origin, block } });
      await keyring.untilUnlocked(shown);
      const { wallets, activeId } = await keyring.contents();
      const id = (await sites.connectionOf(origin))?.walletId ?? activeId;
      if (wallets.length > 1)
        window.send({ requester: { origin, block, wallet: wallets.find(each => each.id === id)?.name } });
      const decision = await untilAborted(interact(window, shown), signal);
      // The answer does not wait for this.
      if (!window.closed.aborted) noteActivity().catch(unlessLocked(logFailure('Could not postpone the auto-lock')));
      return decision;
    } catch (error) {
      if (window.closed.aborted && error === window.closed.reason) return 'deny';
      throw error;
    } finally {
      window.close();
    }
  }

  return async request => {
    const { origin, signal, prepare } = request;
    const isSite = origin !== ownOrigin;
    if (await sites.isBlocked(origin)) return false;
    return enqueue(origin, signal, async () => {
      // An earlier request in the queue may have blocked the site.
      if (await sites.isBlocked(origin)) return false;
      if (isSite) limit.check(origin);
      const settled = await prepare?.();
      if (typeof settled === 'boolean') return settled;

      let decision: Decision = 'deny';
      try {
        decision = await inWindow(request, isSite ? await blockLabel(origin) : undefined);
      } finally {
        if (decision === 'approve') limit.clearStrikes(origin);
        else if (isSite) limit.addStrike(origin);
      }
      if (decision === 'block' && isSite) await sites.setBlocked(origin, true);
      return decision === 'approve';
    });
  };
}
