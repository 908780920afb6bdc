import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { assetKey, formatValue, isMoney, type Quantity } from '../assets.ts';

/** A note that the plan spends. */
export interface Spent {
  account: number;
  value: Quantity;
}

export interface Recipient {
  address: Address;
  value: Quantity;
  /** Set if the address is the wallet's own. */
  account: number | undefined;
  /**
   * Whether the output goes to the main address of a spending account, in an asset that the account spent or that an
   * action yields.
   */
  isChange: boolean;
}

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
  const payments = listed.map(({ account, value }, i) =>
    account === undefined
      ? `Pay ${formatValue(value)} to ${listed.length === 1 ? 'the recipient' : `recipient ${i + 1}`}.`
      : `Move ${formatValue(value)} to your account ${account}.`,
  );
  const kept = recipients
    .filter(({ isChange, value }) => isChange && isMoney(value))
    .map(({ account, value }) =>
      spent.some(each => each.value.assetId.equals(value.assetId))
        ? `Return ${formatValue(value)} to account ${account} as change.`
        : `Keep ${formatValue(value)} in account ${account}.`,
    );
  return [...payments, ...explainSpends(spent.filter(({ value }) => isMoney(value))), ...kept];
}
