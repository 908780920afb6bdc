import { GloamError } from '@gloam/protocol/errors';
import type { AskUser } from '../approvals/ask-user.ts';
import type { Core } from '../core.ts';
import { decisionOf, type Summary } from '../prompts.ts';

/** Puts a plan that another device will send before the user, in the usual window. Throws unless they approve. */
export async function askToSign(core: Core, askUser: AskUser, summary: Summary, caveat: string): Promise<void> {
  const release = core.clock.keepAwake();
  const approved = await askUser({
    origin: core.ownOrigin,
    signal: new AbortController().signal,
    converse: async window => decisionOf(await window.ask({ kind: 'sign', summary, caveat })),
  }).finally(release);
  if (!approved) throw new GloamError('permission_denied', 'You denied it, so nothing was signed.');
}
