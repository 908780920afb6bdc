import { GloamError } from '@gloam/protocol';
import type { WalletCall } from './call.ts';
import { waitFor } from './changes.ts';

/** Well within the minute that a dapp waits. */
const HISTORY_TIMEOUT_MS = 30_000;

/**
 * Resolves once the wallet has its transactions in these blocks, and throws if it will not have them soon. An
 * incomplete list must never look complete. A caller that accepts one sends the header `gloam-partial: true`.
 */
export async function requireHistory(
  { wallet, signal, header }: WalletCall,
  isNeeded: (height: bigint) => boolean = () => true,
): Promise<void> {
  if (header?.get('gloam-partial') === 'true') return;
  const deadline = wallet.now() + HISTORY_TIMEOUT_MS;
  async function check(): Promise<true | undefined> {
    const { length } = [...(await wallet.records()).missing.values()].filter(isNeeded);
    if (length === 0) return true;
    const lack = `Gloam does not have the wallet's transactions in ${length === 1 ? '1 block' : `${length} blocks`} yet.`;
    if (wallet.status()?.needsHistoryChoice) {
      throw new GloamError('failed_precondition', `${lack} Open History in Gloam, and choose how to fetch them.`);
    }
    if (wallet.now() >= deadline)
      throw new GloamError('unavailable', `${lack} It is fetching them, so try again later.`);
    return undefined;
  }
  await waitFor(wallet, signal, check, 1000);
}

/** Sync is a block behind for a moment at each new one. */
const CATCH_UP_MS = 3000;

/** Resolves once the wallet is synced, and has its own transactions in the blocks after `height`. */
export async function requireCaughtUp(call: WalletCall, height: number): Promise<void> {
  const { wallet, signal } = call;
  const deadline = wallet.now() + CATCH_UP_MS;
  function check(): Promise<true | undefined> {
    if (wallet.status()?.state === 'synced') return Promise.resolve(true);
    if (wallet.now() < deadline) return Promise.resolve(undefined);
    const message =
      'Gloam has not caught up with the chain, so it cannot tell what has been paid. Wait until it is synced.';
    throw new GloamError('failed_precondition', message);
  }
  await waitFor(wallet, signal, check, 1000);
  await requireHistory(call, missing => missing > height);
}
