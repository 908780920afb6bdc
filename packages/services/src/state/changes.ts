import { createNotifier } from '@gloam/protocol';
import type { OpenWallet } from './wallet.ts';

/**
 * Yields at once, and again after each commit or new status, or after `atLeastEveryMs` with neither. Changes during a
 * slow step are coalesced, and none is missed. It ends only by throwing, when the signal aborts or the wallet closes.
 */
export async function* changes(
  wallet: OpenWallet,
  signal: AbortSignal,
  atLeastEveryMs?: number,
): AsyncGenerator<void, never> {
  const notifier = createNotifier();
  const ends = [signal, wallet.closed];
  const notify = (): void => notifier.notify();
  const stop = wallet.onChange(notify);
  const timer = atLeastEveryMs === undefined ? undefined : setInterval(notify, atLeastEveryMs);
  for (const end of ends) end.addEventListener('abort', notify);
  try {
    for (;;) {
      const changed = notifier.next();
      for (const end of ends) end.throwIfAborted();
      yield;
      await changed;
    }
  } finally {
    stop();
    clearInterval(timer);
    for (const end of ends) end.removeEventListener('abort', notify);
  }
}

/** Calls `find` at once and after each change, until it returns a value. */
export async function waitFor<T>(
  wallet: OpenWallet,
  signal: AbortSignal,
  find: () => Promise<T | undefined>,
  atLeastEveryMs?: number,
): Promise<T> {
  const changed = changes(wallet, signal, atLeastEveryMs);
  try {
    for (;;) {
      await changed.next();
      const found = await find();
      if (found !== undefined) return found;
    }
  } finally {
    await changed.return(undefined as never);
  }
}
