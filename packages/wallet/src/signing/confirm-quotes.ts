import { GloamError } from '@gloam/protocol';
import type { OpenWallet } from '@gloam/services';
import type { AtStage } from '@gloam/storage';
import type { AskUser } from '../approvals/ask-user.ts';
import { hasGotWorse, withWarnings } from '../approvals/fresh-quote.ts';
import { summaryOf } from '../approvals/summary.ts';
import type { Uses } from '../core.ts';
import { askToSign } from './ask-to-sign.ts';

const QUOTE_TIMEOUT_MS = 20_000;
const CAVEAT = 'This swap is signed, and has not been sent. Approve it again to send it at today’s price.';

/** A signer may take days. If a swap has got worse meanwhile, this asks again, and throws unless the user approves. */
export async function confirmQuotes(
  core: Uses<'ownOrigin' | 'clock' | 'keyring'>,
  askUser: AskUser,
  wallet: OpenWallet,
  { plan, quotes = [] }: AtStage<'signing'>,
): Promise<void> {
  if (quotes.length === 0) return;
  const now = await summaryOf(
    { wallet, signal: AbortSignal.timeout(QUOTE_TIMEOUT_MS) },
    plan,
    await core.keyring.contents(),
  );
  if (!hasGotWorse(quotes, now.quotes)) return;
  // The warning of a repeat would be about this very transaction.
  const warnings = now.warnings.filter(({ kind }) => kind !== 'repeat');
  const { summary } = withWarnings({ kind: 'send', summary: { ...now, warnings } }, quotes);
  await askToSign(core, askUser, summary, CAVEAT).catch((cause: unknown) => {
    const message =
      'The price has got worse, and nothing was sent. Bring the reply again later, or cancel the transaction.';
    throw new GloamError('permission_denied', message, { cause });
  });
}
