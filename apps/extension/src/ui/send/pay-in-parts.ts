import { parseAddress } from '@gloam/protocol/address';
import { toAmount } from '@gloam/protocol/amount';
import type { Payee } from '@gloam/protocol/payees/list';
import { mostRecipients } from '@gloam/protocol/plan/limits';
import { netOf } from '@gloam/protocol/values';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { messageOf } from '../errors.ts';
import { planned, type Transact } from '../transact/use-transact.ts';

/** Room for a few notes to pay from. A part that needs more is made smaller. */
const USUAL_SPENDS = 8;

const assetsIn = (payees: Payee[]): number => netOf(payees.map(({ value }) => value)).length + 1;

/** `maxActions` is the signer's limit, if it has one. */
export const partsFor = (payees: Payee[], maxActions = Infinity): number =>
  Math.ceil(
    payees.length /
      Math.max(1, Math.min(mostRecipients(USUAL_SPENDS, assetsIn(payees)), maxActions - 2 * assetsIn(payees))),
  );

/** A plan for as many of the first as fit in one transaction, and how many that is. */
async function planPart(
  account: number,
  payees: Payee[],
  memo: string,
  maxActions: number,
): Promise<[TransactionPlan, number]> {
  // What fits with a single note is tried first, so that a list is not split without need.
  let size = Math.min(payees.length, mostRecipients(1, 1), maxActions - 2);
  for (let next = Math.ceil(payees.length / partsFor(payees, maxActions)); ; next = size >> 1) {
    const outputs = payees.slice(0, size).map(({ address, value: { amount, assetId } }) => ({
      address: parseAddress(address),
      value: { amount: toAmount(amount), assetId },
    }));
    try {
      const [plan] = await planned(account, { outputs, memo: { text: memo } });
      if (size === 1 || plan.actions.length <= maxActions) return [plan, size];
    } catch (error) {
      if (size === 1 || !messageOf(error).includes('96 KiB')) throw error;
    }
    size = Math.max(1, Math.min(next, size - 1));
  }
}

/** Each part is planned once the one before is in a block, since it may need its change. Gives whether all were paid. */
export async function payInParts(
  transact: Transact,
  account: number,
  payees: Payee[],
  memo: string,
  maxActions = Infinity,
): Promise<boolean> {
  for (let due = payees; due.length > 0;) {
    let size = 0;
    async function plan(): Promise<TransactionPlan[]> {
      const [part, count] = await planPart(account, due, memo, maxActions);
      size = count;
      return [part];
    }
    const title = due === payees ? 'Pay many' : `Pay the other ${due.length}`;
    if (!(await transact(title, plan))) return false;
    due = due.slice(size);
  }
  return true;
}
