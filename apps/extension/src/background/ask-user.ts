// What every request to the user has in common: one at a time, within the site's limit, and behind the lock.
import { EXTENSION_ORIGIN } from '../origin.ts';
import type { Decision } from '../prompts.ts';
import { noteActivity } from './auto-lock.ts';
import { untilUnlocked } from './keyring.ts';
import { type Popup, withPopup } from './popup-window.ts';
import { addStrike, checkPromptLimit, clearStrikes, strikesOf } from './prompt-limit.ts';
import { createRequestQueue } from './request-queue.ts';
import { isBlocked, isConnected, setBlocked } from './standings.ts';

const inTurn = createRequestQueue();

interface Request {
  origin: string;
  signal: AbortSignal;
  /** Runs when it is this request's turn. If it gives an answer, or throws, no popup opens. */
  prepare?: () => Promise<boolean | void>;
  /** Runs once the popup is open and the wallet is unlocked. */
  converse: (popup: Popup) => Promise<Decision>;
}

/** Beside every honest request of a connected site, the button would only be clicked by mistake. */
async function blockLabel(origin: string): Promise<string | undefined> {
  if (!(await isConnected(origin))) return 'Never ask again';
  return strikesOf(origin) > 0 ? 'Disconnect and block this site' : undefined;
}

/** Whether the user approved. */
export async function askUser({ origin, signal, prepare, converse }: Request): Promise<boolean> {
  const isSite = origin !== EXTENSION_ORIGIN;
  if (await isBlocked(origin)) return false;
  return inTurn(origin, signal, async () => {
    // An earlier request in the queue may have changed the site's standing.
    if (await isBlocked(origin)) return false;
    if (isSite) checkPromptLimit(origin);
    const settled = await prepare?.();
    if (typeof settled === 'boolean') return settled;

    const block = isSite ? await blockLabel(origin) : undefined;
    let decision: Decision = 'deny';
    try {
      decision = await withPopup(signal, async popup => {
        popup.send({ asker: { origin, block } });
        await untilUnlocked(popup.signal);
        const chosen = await converse(popup);
        // The answer does not wait for this.
        noteActivity().catch(console.error);
        return chosen;
      });
    } finally {
      if (decision === 'approve') clearStrikes(origin);
      else if (isSite) addStrike(origin);
    }
    if (decision === 'block' && isSite) await setBlocked(origin, true);
    return decision === 'approve';
  });
}
