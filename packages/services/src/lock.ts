// How locking the wallet affects a call.
import type { TransactionRecord } from '@gloam/storage';
import type { Call } from './host.ts';
import { type RecordInPayment, recordsIn } from './payments/snapshot.ts';
import type { WalletCall } from './state/call.ts';
import type { OpenWallet } from './state/wallet.ts';

/** Rejects while the wallet is locked, and stops yielding replies as soon as it locks. */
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
 * Returns the wallet, and the transaction record that a request is about, if there is one. A site may still build and
 * send a transaction that was signed for it before the wallet locked. A locked wallet refuses every other request with
 * the same error.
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
