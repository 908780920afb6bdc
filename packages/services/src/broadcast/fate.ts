// What became of a transaction that the node may have. It has failed only once the chain shows that it is in no block.
import { GloamError } from '@gloam/protocol/errors';
import * as tables from '@gloam/storage/tables';
import type { Broadcast } from '@gloam/storage/tables';
import type { WalletCall } from '../call.ts';
import { spentNullifiers } from '../plan/holds.ts';
import { InDoubt } from './in-doubt.ts';
import { lookUp, submit } from './submit.ts';

/** The height of its block, or why it is in none. */
export type Fate = bigint | Error;

/** The node is asked, and sent the transaction again, after this many blocks, then after twice as many, and so on. */
const FIRST_WAIT_BLOCKS = 3n;
const LONGEST_WAIT_BLOCKS = 24n;
/** A node may refuse what another has passed on, so a refusal is believed only if it is repeated this much later. */
const REFUSAL_BLOCKS = 2n;
/** Once both have passed, the user may have given up on it too, and must not be surprised by a late payment. */
const GIVE_UP = { blocks: 120n, ms: 600_000 };

/** What the wallet's own scan says of the notes that a transaction spends. `spent` is by some other transaction. */
async function notesOf({ wallet }: WalletCall, { transaction }: Broadcast): Promise<'unspent' | 'spent' | 'unknown'> {
  const nullifiers = new Set(spentNullifiers(transaction));
  const { notes } = await wallet.records();
  const ours = [...notes.values()].filter(note => nullifiers.has(tables.idOf(note.nullifier)));
  const heights = ours.map(note => note.heightSpent).filter(Boolean);
  if (!heights.length) return ours.length ? 'unspent' : 'unknown';
  const missing = await wallet.database.all(tables.missingTransactions);
  return heights.some(height => missing.includes(height)) ? 'unknown' : 'spent';
}

/** Gives a function to call after each change to the wallet, until it gives the fate. It sends again when that is due. */
export function watchFate(call: WalletCall, broadcast: Broadcast): () => Promise<Fate | undefined> {
  const { wallet } = call;
  const { id, transaction } = broadcast;
  const { expiryHeight = 0n } = transaction.body?.transactionParameters ?? {};
  const seenAt = async () => (await wallet.database.get(tables.transactions, id))?.height;
  let [due, wait, wasRefused] = [broadcast.height + FIRST_WAIT_BLOCKS, FIRST_WAIT_BLOCKS, false];

  return async () => {
    const sync = wallet.engine.status();
    const { height = 0n } = await wallet.records();
    const seen = await seenAt();
    if (seen || sync?.state !== 'synced' || height < due) return seen;

    // In this order: what the scan denies up to some height, nothing that is read later can have missed.
    const [notes, said] = [await notesOf(call, broadcast), await lookUp(call, id)];
    const included = await seenAt();
    if (included) return included;
    if (typeof said === 'bigint' && said <= height && notes !== 'unspent') return said;
    const isAbsent = said === 'absent' || (said === 'unknown' && notes !== 'unknown');

    if (isAbsent && expiryHeight !== 0n && height > expiryHeight) {
      return new GloamError('aborted', `The transaction expired at block ${expiryHeight}. Nothing was paid.`);
    }
    if (height - broadcast.height >= GIVE_UP.blocks && Date.now() - broadcast.time >= GIVE_UP.ms) {
      return new InDoubt(`${GIVE_UP.blocks} blocks on, Gloam has not seen it in any, and has stopped sending it.`);
    }
    const verdict = await submit(call, transaction);
    const isRefused = verdict instanceof Error;
    if (isRefused && isAbsent && (wasRefused || notes === 'spent')) return verdict;
    wait = isRefused && !wasRefused ? REFUSAL_BLOCKS : wait < LONGEST_WAIT_BLOCKS ? 2n * wait : wait;
    const now = (await wallet.records()).height ?? height;
    [due, wasRefused] = [now + wait, isRefused];
    return undefined;
  };
}
