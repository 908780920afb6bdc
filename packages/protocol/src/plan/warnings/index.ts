// What is allowed, but is often a mistake or a trick.
import { assetWarnings } from './assets.ts';
import type { Case, Warning } from './case.ts';
import { channelWarnings } from './channels.ts';
import { dustWarnings } from './dust.ts';
import { feeWarnings } from './fees.ts';
import { priceWarnings } from './prices.ts';
import { privacyWarnings } from './privacy.ts';
import { recipientWarnings, repeatWarnings } from './recipients.ts';

/** Those that can lose the most come first. */
const ORDER: Warning['kind'][] = [
  'channel',
  'lookalike',
  'imitation',
  'repeat',
  'price',
  'fee',
  'linking',
  'unknown asset',
  'new recipient',
  'replaces',
  'dust',
  'public',
];

export async function warningsFor(given: Case): Promise<Warning[]> {
  const all = [
    ...(await Promise.all([priceWarnings(given), channelWarnings(given)])).flat(),
    ...[recipientWarnings, repeatWarnings, assetWarnings, feeWarnings, dustWarnings, privacyWarnings].flatMap(find =>
      find(given),
    ),
  ];
  const distinct = [...new Map(all.map(warning => [warning.text, warning])).values()];
  return distinct.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}
