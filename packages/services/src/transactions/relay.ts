// A site may broadcast a transaction that spends nothing from its granted accounts. Such a transaction gets no record,
// and the wallet's data is not consulted, so the site cannot tell whether it is another account's or a stranger's.
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GIVE_UP_MS } from '../payments/advance.ts';
import type { WalletCall } from '../state/call.ts';
import { GAVE_UP, InDoubt } from './in-doubt.ts';
import { type NodeAnswer, offer } from './offer.ts';

/** A site's transaction on its way to a block. */
export interface Broadcast {
  untilTaken(): Promise<unknown>;
  /** Resolves once the wallet has scanned the block that the node says includes the transaction. */
  untilInBlock(): Promise<{ id: string; height: number }>;
}

/** Broadcasts until the call's signal aborts, so the caller must abort it eventually. */
export function relay(call: WalletCall, id: string, transaction: Transaction): Broadcast {
  const began = call.wallet.now();
  const answers = offer(call, { id, transaction, isFirst: true, isWorthAsking: () => Promise.resolve(true) });
  call.signal.addEventListener('abort', () => void answers.return());
  let last: NodeAnswer = { is: 'awaited' };

  async function until<T>(find: (answer: NodeAnswer) => T | undefined): Promise<T> {
    for (;;) {
      const found = find(last);
      if (found !== undefined) return found;
      if (last.is === 'refused') throw last.error;
      if (call.wallet.now() - began >= GIVE_UP_MS) throw new InDoubt(GAVE_UP);
      last = (await answers.next()).value ?? last;
      call.signal.throwIfAborted();
    }
  }
  return {
    untilTaken: () => until(({ is }) => is === 'taken' || is === 'included' || undefined),
    untilInBlock: () => until(answer => (answer.is === 'included' ? { id, height: answer.height } : undefined)),
  };
}
