// When a transaction that is in no block is offered again. Only this computer's clock and the wallet's own scan count,
// since a node can claim any height.
import { backoff } from '@gloam/protocol/waiting';
import type { OpenWallet } from '../state/wallet.ts';

/** After this long the user may have given up on it too, and must not be surprised by a late payment. */
export const GIVE_UP_MS = 600_000;
export const GAVE_UP = 'Ten minutes on, Gloam has not seen it in any block, and has stopped sending it.';
/** How often the clock is looked at while no block comes. */
export const TICK_MS = 250;

const UNANSWERED_MS = { first: 250, longest: 15_000, factor: 4 };
const ANSWERED_BLOCKS = { first: 3, longest: 24 };
const BLOCK_MS = 5000;

export interface ResendTimer {
  /** True at first, and at once after a change of node. */
  isDue(): boolean;
  sent(url: string, wasAnswered: boolean): void;
}

export function createResendTimer(wallet: OpenWallet): ResendTimer {
  let due: { time: number; height: number; url: string } | undefined;
  let [answered, unanswered] = [0, 0];
  const scanned = (): number => wallet.status()?.height ?? 0;
  return {
    isDue: () =>
      !due ||
      wallet.node.url !== due.url ||
      wallet.now() >= due.time ||
      (wallet.status()?.state === 'synced' && scanned() >= due.height),
    sent(url, wasAnswered) {
      const blocks = backoff(ANSWERED_BLOCKS, wasAnswered ? ++answered : answered);
      const ms = wasAnswered ? blocks * BLOCK_MS : backoff(UNANSWERED_MS, ++unanswered);
      due = { time: wallet.now() + ms, height: scanned() + blocks, url };
    },
  };
}
