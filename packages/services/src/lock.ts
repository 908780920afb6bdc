// What the lock does to a call.
import type { TransactionRecord } from '@gloam/storage';
import type { Call } from './host.ts';
import { type RecordInPayment, recordsIn } from './payments/snapshot.ts';
import type { WalletCall } from './state/call.ts';
import type { OpenWallet } from './state/wallet.ts';

/** Refuses while the wallet is locked, and gives nothing more from the moment that it locks. */
export async function* whileUnlocked<Reply>(
  { host, wallet: open, signal: caller, header }: Call,
  answer: (call: WalletCall) => AsyncIterable<Reply>,
): AsyncGenerator<Reply, void> {
  const locked = new AbortController();
  const stop = host.onLock(reason => locked.abort(reason));
  let signal = locked.signal;
  try {
    const wallet = await open();
    signal = AbortSignal.any([caller, locked.signal, wallet.closed]);
    for await (const reply of answer({ wallet, signal, header })) {
      signal.throwIfAborted();
      yield reply;
    }
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    stop();
  }
}

/**
 * The wallet, and the record that a request is about, if it has one. What was signed before the lock goes on, so a site
 * may still build and send that. For anything else a locked wallet refuses, in the same way whatever was asked.
 */
export async function findRecord(
  call: Call,
  isSought: (record: TransactionRecord) => boolean,
): Promise<{ wallet: OpenWallet; found?: RecordInPayment }> {
  async function lookIn(wallet: OpenWallet) {
    return { wallet, found: recordsIn(await wallet.records()).findLast(({ record }) => isSought(record)) };
  }
  try {
    return await lookIn(await call.wallet());
  } catch (refusal) {
    // A failure here is dropped on purpose. The site must get the same refusal whatever the wallet holds.
    const locked = await call
      .wallet({ evenIfLocked: true })
      .then(lookIn)
      .catch(() => undefined);
    if (locked?.found?.record.origin === call.origin) return locked;
    throw refusal;
  }
}
