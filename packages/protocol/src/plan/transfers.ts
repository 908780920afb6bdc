import { assetKey, formatValue } from '../assets.ts';
import type { Recipient, Spent } from './review.ts';

function explainSpends(spent: Spent[]): string[] {
  const groups = new Map<string, Spent & { count: number }>();
  for (const { account, value } of spent) {
    const place = `${account}/${assetKey(value.assetId)}`;
    const { count = 0, value: sum } = groups.get(place) ?? {};
    groups.set(place, { account, count: count + 1, value: { ...value, amount: value.amount + (sum?.amount ?? 0n) } });
  }
  return Array.from(groups.values(), ({ account, count, value }) => {
    const notes = count === 1 ? 'a note' : `${count} notes`;
    return `Spend ${notes} of account ${account}, holding ${formatValue(value)}.`;
  });
}

/** A sentence for each account's spends of one asset, and for each output. Recipients are numbered as they are listed. */
export function explainTransfers(spent: Spent[], recipients: Recipient[]): string[] {
  const listed = recipients.filter(({ isChange }) => !isChange);
  const outputs = recipients.map(recipient => {
    const { account, value, isChange } = recipient;
    const amount = formatValue(value);
    if (account === undefined) {
      return `Pay ${amount} to ${listed.length === 1 ? 'the recipient' : `recipient ${listed.indexOf(recipient) + 1}`}.`;
    }
    const wasSpent = spent.some(each => each.value.assetId.equals(value.assetId));
    if (isChange && wasSpent) return `Return ${amount} to account ${account} as change.`;
    return `Put ${amount} in your account ${account}.`;
  });
  return [...explainSpends(spent), ...outputs];
}
