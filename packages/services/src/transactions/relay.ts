// A site may broadcast a transaction that spends nothing of the accounts that it was given. That gets no record, and
// the wallet's rows are not consulted, so nothing shows whether it is another account's or a stranger's.
import { StalePlan } from '@gloam/protocol/plan/stale';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { InDoubt } from './in-doubt.ts';
import { createResendTimer, GAVE_UP, GIVE_UP_MS, TICK_MS } from './resend.ts';
import { lookUp, submit, type Verdict } from './submit.ts';

export interface Relay {
  untilTaken(): Promise<unknown>;
  /** Gives the height of its block, once the wallet has scanned that. */
  untilConfirmed(): Promise<bigint>;
}

export function relay(call: WalletCall, id: string, transaction: Transaction): Relay {
  const { wallet, signal } = call;
  const [timer, began] = [createResendTimer(wallet), wallet.now()];
  let last: Verdict | undefined;
  let included: bigint | undefined;
  let askedAt: number | undefined;

  async function step(): Promise<void> {
    if (included !== undefined) return;
    if (wallet.now() - began >= GIVE_UP_MS) throw new InDoubt(GAVE_UP);
    const [before, height, { url }] = [last, wallet.status()?.height, wallet.node];
    const isDue = timer.isDue();
    if (isDue) {
      last = await submit(call, transaction, { isRepeat: before !== undefined });
      timer.sent(url, last !== 'unknown');
    }
    const refusal = isDue && last instanceof Error ? last : undefined;
    if (refusal && !before && !(refusal instanceof StalePlan)) throw refusal;
    if (!refusal && height === askedAt) return;
    askedAt = height;
    const said = await lookUp(call, id);
    if (typeof said === 'bigint') included = said;
    else if (refusal && said === 'absent' && (!before || before instanceof Error)) throw refusal;
  }

  const until = <T>(find: () => T | undefined): Promise<T> => waitFor(wallet, signal, () => step().then(find), TICK_MS);
  return {
    untilTaken: () => until(() => last === 'accepted' || included),
    untilConfirmed: () => until(() => (included && included <= (wallet.status()?.height ?? 0) ? included : undefined)),
  };
}
