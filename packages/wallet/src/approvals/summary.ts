import { formatAddress } from '@gloam/protocol/address';
import { formatValue } from '@gloam/protocol/assets';
import { displayName } from '@gloam/protocol/display-text';
import type { BalanceChange } from '@gloam/protocol/plan/fork';
import { tokenOf } from '@gloam/protocol/portfolio/tokens';
import type { WalletCall } from '@gloam/services/state/call';
import type { VaultContents } from '@gloam/storage/vault-contents';
import { assessPlan } from '@gloam/services/plan/assess';
import { jsonOptions } from '@penumbra-zone/protobuf';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { base64 } from '@scure/base';
import type { Movement, Summary } from '../prompts.ts';
import { accountOptions } from './account-options.ts';

/** In escapes, a character can neither hide nor reorder anything. */
function rawText(plan: TransactionPlan): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  try {
    return plan.toJsonString({ ...jsonOptions, prettySpaces: 1 }).replace(/[^\n -~]/g, escape);
  } catch {
    // A relayed message may be of a type that has no JSON form here.
    return base64.encode(plan.toBinary());
  }
}

const RECEIPTS: Partial<Record<string, string>> = {
  position: 'The receipt for a position',
  auction: 'The receipt for an auction',
};

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Puts a plan into words, or throws the reason that it must not be signed. */
export async function summaryOf(call: WalletCall, plan: TransactionPlan, contents: VaultContents): Promise<Summary> {
  const [{ contacts }, accounts] = [contents, await accountOptions(call.wallet, contents)];
  const assessment = await assessPlan(call, plan, contacts);
  const { changes, estimates, spent, recipients, memo, expiryHeight } = assessment;
  const label = (account: number) => accounts.find(({ index }) => index === account)?.label ?? `Account ${account}`;
  const movement = ({ account, value, after }: BalanceChange): Movement => ({
    account: label(account),
    amount: value.amount < 0n ? `−${formatValue({ ...value, amount: -value.amount })}` : `+${formatValue(value)}`,
    remark: RECEIPTS[tokenOf(value.metadata?.base)?.kind ?? ''] ?? `${formatValue({ ...value, amount: after })} after`,
  });
  const fee = formatValue(assessment.fee);

  return {
    leaves: changes.filter(({ value }) => value.amount < 0n).map(movement),
    arrives: [
      ...changes.filter(({ value }) => value.amount > 0n).map(movement),
      ...estimates.map(({ account, amount, caveat }) => ({ account: label(account), amount, remark: caveat })),
    ],
    fee,
    warnings: assessment.warnings,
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
