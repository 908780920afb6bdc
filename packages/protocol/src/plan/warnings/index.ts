// Warnings about plans that are valid, but are often a mistake or a scam.
import { assetWarnings } from './assets.ts';
import { type WarningContext, SEVERITIES, type Warning } from './context.ts';
import { channelWarnings } from './channels.ts';
import { dustWarnings } from './dust.ts';
import { feeWarnings } from './fees.ts';
import { lastFeeWarnings } from './last-fee.ts';
import { priceWarnings } from './prices.ts';
import { privacyWarnings } from './privacy.ts';
import { receiptWarnings } from './receipts.ts';
import { recipientWarnings, repeatWarnings } from './recipients.ts';
import { voteWarnings } from './votes.ts';

const ORDER = Object.keys(SEVERITIES);
const CHECKS = [
  priceWarnings,
  receiptWarnings,
  channelWarnings,
  recipientWarnings,
  repeatWarnings,
  assetWarnings,
  feeWarnings,
  lastFeeWarnings,
  voteWarnings,
  dustWarnings,
  privacyWarnings,
];

export async function warningsFor(given: WarningContext): Promise<Warning[]> {
  const all = (await Promise.all(CHECKS.map(async check => check(given)))).flat();
  const distinct = [...new Map(all.map(warning => [warning.text, warning])).values()];
  return distinct.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}
