import { assetKey, counted, displayName, formatAddress, formatValue, list, signed } from '@gloam/protocol';
import { type BalanceChange, type Contact, SEVERITIES } from '@gloam/protocol/plan';
import { type Assessment, assessPlan, type Purpose, type WalletCall } from '@gloam/services';
import type { VaultContents } from '@gloam/storage';
import { jsonOptions } from '@penumbra-zone/protobuf';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { base64 } from '@scure/base';
import type { AccountOption, Movement, Summary } from '../prompts.ts';
import { accountOptions } from './account-options.ts';

/** The plan as JSON. Non-ASCII characters are escaped, so that none can hide or reorder text. */
function rawText(plan: TransactionPlan): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  try {
    return plan.toJsonString({ ...jsonOptions, prettySpaces: 1 }).replace(/[^\n -~]/g, escape);
  } catch {
    // A relayed message may be of a type that has no JSON form here.
    return base64.encode(plan.toBinary());
  }
}

/** Describes a plan for the approval window. Throws if the plan must not be signed. */
export async function summaryOf(
  call: WalletCall,
  plan: TransactionPlan,
  contents: VaultContents,
  purpose?: Purpose,
): Promise<Summary> {
  const accounts = await accountOptions(call.wallet, contents);
  return summarize(plan, await assessPlan(call, plan, { ...contents, purpose }), accounts, contents.contacts);
}

export function summarize(
  plan: TransactionPlan,
  assessment: Assessment,
  accounts: AccountOption[],
  contacts: Contact[],
): Summary {
  const { changes, gist, warnings, spent, recipients, memo, expiryHeight } = assessment;
  const label = (account: number) => accounts.find(({ index }) => index === account)?.label ?? `Account ${account}`;
  const movement = ({ account, value, after }: BalanceChange): Movement => ({
    account: label(account),
    amount: signed(value),
    remark: `${formatValue({ ...value, amount: after })} after`,
  });
  const fee = formatValue(assessment.fee);

  const isFee = ({ value }: BalanceChange) => gist.fees.some(each => each.assetId.equals(value.assetId));
  const isOnlyFee = ({ value }: BalanceChange) =>
    gist.fees.some(each => each.assetId.equals(value.assetId) && each.amount === -value.amount);
  // A plan's actions are in random order. The fee's asset goes last, since it is the least likely to be the plan's
  // subject.
  const shown = changes
    .filter(change => !isOnlyFee(change))
    .sort(
      (a, b) =>
        a.account - b.account ||
        Number(isFee(a)) - Number(isFee(b)) ||
        assetKey(a.value.assetId).localeCompare(assetKey(b.value.assetId)),
    );
  function feeLabel(): string {
    if (gist.estimates.length > 0) return 'Fee, with the claim’s';
    return shown.some(isFee) ? 'Fee, counted above' : 'Fee';
  }
  const { title, lines, facts, pictures, tables, estimates, quotes } = gist;
  return {
    title,
    lines,
    facts,
    pictures,
    tables,
    quotes,
    leaves: shown.filter(({ value }) => value.amount < 0n).map(movement),
    arrives: [
      ...shown.filter(({ value }) => value.amount > 0n).map(movement),
      ...estimates.map(({ account, amount, caveat }) => ({
        account: label(account),
        amount,
        remark: caveat,
        isEstimate: true,
      })),
    ],
    fee: gist.fees.length > 0 ? list(gist.fees) : fee,
    feeLabel: feeLabel(),
    warnings: warnings.map(warning => ({ ...warning, severity: SEVERITIES[warning.kind] })),
    acknowledgement: warnings.some(({ kind }) => kind === 'heavy loss')
      ? 'I accept that I may lose much of this'
      : undefined,
    recipients: recipients
      .filter(({ isChange }) => !isChange)
      .map(({ address: bytes, value, account }) => {
        const address = formatAddress(bytes);
        const contact = contacts.find(known => known.address === address);
        const name =
          account === undefined ? contact && `your contact ${displayName(contact.name)}` : `your account ${account}`;
        return { address, amount: formatValue(value), name };
      }),
    memo: memo && { text: memo.text, returnAccount: memo.account },
    actions: assessment.actions,
    transfers: assessment.transfers,
    reveals: [
      ...assessment.reveals,
      `The fee of ${fee}, and that it spends ${counted(spent.length, 'note')} and makes ${counted(recipients.length, 'new one')}`,
    ],
    chainId: displayName(assessment.chainId),
    expiryHeight: expiryHeight?.toString(),
    raw: rawText(plan),
  };
}
