import type { Wallet } from './wallet.ts';

/**
 * Yields at once, and again after sync commits or changes its status. Changes during a slow step fold into one, and
 * none is missed. It ends only by throwing the signal's reason.
 */
export async function* changes(wallet: Wallet, signal: AbortSignal): AsyncGenerator<void, never> {
  let changed = true;
  let wake = (): void => undefined;
  const onChange = (): void => {
    changed = true;
    wake();
  };
  const stops = [wallet.database.onCommit(onChange), wallet.engine.onStatus(onChange)];
  signal.addEventListener('abort', onChange);
  try {
    for (;;) {
      if (!changed) await new Promise<void>(resolve => (wake = resolve));
      signal.throwIfAborted();
      changed = false;
      yield;
    }
  } finally {
    for (const stop of stops) stop();
    signal.removeEventListener('abort', onChange);
  }
}

/** Looks after each change, until `find` gives something. */
export async function waitFor<T>(wallet: Wallet, signal: AbortSignal, find: () => Promise<T | undefined>): Promise<T> {
  const changed = changes(wallet, signal);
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
