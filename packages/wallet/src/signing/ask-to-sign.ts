import { GloamError } from '@gloam/protocol';
import type { AskUser } from '../approvals/ask-user.ts';
import { askWithFreshQuote } from '../approvals/fresh-quote.ts';
import type { Uses } from '../core.ts';
import { decisionOf, type Prompt, type Summary } from '../prompts.ts';

/**
 * Asks the user, in the usual window, to approve a plan that another device will send. Throws unless they approve.
 * `summarizeAgain` keeps a swap's quote fresh.
 */
export async function askToSign(
  core: Uses<'ownOrigin' | 'clock'>,
  askUser: AskUser,
  summary: Summary,
  caveat: string,
  summarizeAgain = () => Promise.resolve(summary),
): Promise<void> {
  const { signal } = new AbortController();
  const refresh = async (): Promise<Prompt> => ({ kind: 'sign', summary: await summarizeAgain(), caveat });
  const release = core.clock.keepAwake();
  const approved = await askUser({
    origin: core.ownOrigin,
    signal,
    async interact(window) {
      const { answer } = await askWithFreshQuote(window, { kind: 'sign', summary, caveat }, refresh, signal);
      return decisionOf(answer);
    },
  }).finally(release);
  if (!approved) throw new GloamError('permission_denied', 'You denied it, so nothing was signed.');
}
