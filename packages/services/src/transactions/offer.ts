// The one loop that broadcasts a transaction. Retries are timed only by this computer's clock and the wallet's own
// scan, since a node can claim any height.
import { StalePlan } from '@gloam/protocol/plan';
import { backoff } from '@gloam/protocol';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../state/call.ts';
import { changes } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { lookUp, type BroadcastReply, submit } from './submit.ts';

/** How often the timer is checked while no block arrives. */
const TICK_MS = 250;
const UNANSWERED_MS = { first: 250, longest: 15_000, factor: 4 };
const ANSWERED_BLOCKS = { first: 3, longest: 24 };
const BLOCK_MS = 5000;

/** Each of these is only the node's claim, and not a proved outcome. */
export type NodeAnswer =
  | { is: 'awaited' | 'taken' | 'none' }
  | { is: 'refused'; error: Error }
  /** In a block that the wallet has scanned. */
  | { is: 'included'; height: number };

interface Offer {
  id: string;
  transaction: Transaction;
  /** Whether this is the first broadcast, so that no node can have the transaction yet. */
  isFirst: boolean;
  /** Awaited before each broadcast. */
  beforeSending?(url: string): Promise<void>;
  /** Whether to ask the node, at each new block, if it has included the transaction. */
  isWorthAsking(): Promise<boolean>;
}

function createTimer(wallet: OpenWallet) {
  let due: { time: number; height: number; url: string } | undefined;
  let answered = 0;
  let unanswered = 0;
  const scanned = (): number => wallet.status()?.height ?? 0;
  return {
    /** True at first, and at once after a change of node. */
    isDue: (url: string) =>
      url !== due?.url || wallet.now() >= due.time || (wallet.status()?.state === 'synced' && scanned() >= due.height),
    sent(url: string, wasAnswered: boolean) {
      if (wasAnswered) answered++;
      else unanswered++;
      const blocks = backoff(ANSWERED_BLOCKS, answered);
      const ms = wasAnswered ? blocks * BLOCK_MS : backoff(UNANSWERED_MS, unanswered);
      due = { time: wallet.now() + ms, height: scanned() + blocks, url };
    },
  };
}

/**
 * Rebroadcasts the same bytes, and yields the node's latest answer at each tick, for as long as the caller iterates.
 */
export async function* offer({ wallet, signal }: WalletCall, given: Offer): AsyncGenerator<NodeAnswer, void> {
  const { id, transaction } = given;
  const timer = createTimer(wallet);
  let last: BroadcastReply | undefined;
  let acceptance: 'awaited' | 'taken' | 'none' = 'awaited';
  let askedAt: number | undefined;

  for await (const _change of changes(wallet, signal, TICK_MS)) {
    const { node } = wallet;
    const { height = 0, state } = wallet.status() ?? {};
    const before = last;
    const isFirst = given.isFirst && before === undefined;
    const isDue = timer.isDue(node.url);
    if (isDue) {
      await given.beforeSending?.(node.url);
      signal.throwIfAborted();
      last = await submit(node, transaction, { signal, isRepeat: !isFirst });
      timer.sent(node.url, last !== 'unknown');
      if (last === 'accepted') acceptance = 'taken';
      if (last === 'unknown' && before === 'unknown') acceptance = 'none';
    }

    const error = isDue && last instanceof Error ? last : undefined;
    if (error && isFirst && !(error instanceof StalePlan)) {
      yield { is: 'refused', error };
      continue;
    }
    // A transaction that is in a block is refused too, as stale, for spending its own notes.
    const mustAsk = error !== undefined || (height !== askedAt && (await given.isWorthAsking()));
    const inclusion = mustAsk ? await lookUp(node, id, signal) : 'unknown';
    if (mustAsk) askedAt = height;
    // A node may refuse a transaction that another has relayed, so after the first broadcast a refusal counts only if
    // it is repeated.
    const isRepeated = before instanceof Error && state === 'synced';
    if (typeof inclusion === 'bigint') acceptance = 'taken';
    if (typeof inclusion === 'bigint' && inclusion <= height) yield { is: 'included', height: Number(inclusion) };
    else if (error && inclusion === 'absent' && (isFirst || isRepeated)) yield { is: 'refused', error };
    else yield { is: acceptance };
  }
}
