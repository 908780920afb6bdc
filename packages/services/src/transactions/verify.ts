// Runs in the engine. The effects that find the outcome of a transaction that has left the wallet.
import { backoff, transactionId } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import type { SpendProof } from '@gloam/sync';
import type { Outcome } from '../payments/events.ts';
import { commitmentHeight, hasEffectOf, knownOutcome } from '../payments/outcome.ts';
import { isUnspent, seemsSpent, type Snapshot, spentAt } from '../payments/snapshot.ts';
import { expiryOf, type Outstanding } from '../payments/stages.ts';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { fetchById } from './submit.ts';
import { whileOutstanding, type Work } from './work.ts';

/** The wait before the same proof is requested again. */
const ASK_AGAIN_MS = { first: 1000, longest: 600_000, factor: 3 };
/** How long a proof waits for one more block before it checks whether the chain has halted. */
const BLOCK_WAIT_MS = 5000;

/** The id and height under which the scanned blocks show the transaction, if they do. This is not verified. */
async function sightingOf(
  record: Outstanding,
  wallet: OpenWallet,
  snapshot: Snapshot,
): Promise<{ id: string; height: number } | undefined> {
  const heights = record.nullifiers.map(nullifier => spentAt(nullifier, snapshot));
  const byNote = commitmentHeight(record, snapshot);
  if (byNote === undefined && !heights.some(Boolean) && heights.length > 0) return undefined;
  const own = record.id && (await wallet.entries.transaction(record.id));
  if (own) return { id: record.id!, height: Number(own.height) };
  if (record.origin || !record.id) {
    for (const [id, { height, transaction }] of await wallet.transactions()) {
      if (heights.includes(Number(height)) && transaction && hasEffectOf(record, transaction))
        return { id, height: Number(height) };
    }
  }
  return byNote === undefined || !record.id ? undefined : { id: record.id, height: byNote };
}

/** Follows the transaction in the wallet's own scan, with no request to the node. */
export const watchBlocks: Work = async ({ key }, context) => {
  const { wallet, dispatch } = context;
  for await (const [record, snapshot] of whileOutstanding(context, key)) {
    const outcome = knownOutcome(record, snapshot);
    if (outcome) await dispatch({ type: 'state proved', key, outcome });
    else if (record.stage !== 'in block') {
      const sighting = await sightingOf(record, wallet, snapshot);
      if (sighting) await dispatch({ type: 'block seen', key, ...sighting });
    } else if (wallet.status()?.state === 'synced' && isUnspent(record, snapshot)) {
      if (commitmentHeight(record, snapshot) === undefined) await dispatch({ type: 'block undone', key });
    }
  }
};

async function outcomeOf(
  record: Outstanding,
  nullifier: string,
  { spend, height }: SpendProof,
  { wallet, signal }: WalletCall,
  node: OpenWallet['node'],
): Promise<Outcome | undefined> {
  if (!spend) {
    const expiry = expiryOf(record);
    return { is: expiry > 0 && height >= expiry ? 'expired' : 'unspent', nullifier, height };
  }
  if (record.transaction && idOf(transactionId(record.transaction)) === spend.id) return { is: 'paid', ...spend };
  // A different id may still be the same plan, proved again. Only the transaction's contents can show that.
  const winner = (await wallet.entries.transaction(spend.id))?.transaction ?? (await fetchById(node, spend.id, signal));
  if (!winner) return undefined;
  return hasEffectOf(record, winner) ? { is: 'paid', ...spend } : { is: 'outspent', nullifier, height: spend.height };
}

/**
 * Asks the node to prove which transaction spent one of the record's notes. The request reveals the nullifier, so only
 * a node that already has the transaction is asked.
 */
export const verify: Work = async ({ key }, context) => {
  const { wallet, signal, dispatch, proveSpend } = context;
  let last = { question: '', time: 0, tries: 0 };
  function untilScanned(height: number): Promise<number> {
    const began = wallet.now();
    function check(): Promise<number | undefined> {
      const scanned = wallet.status()?.height ?? 0;
      return Promise.resolve(
        scanned >= height || Math.abs(wallet.now() - began) >= BLOCK_WAIT_MS ? scanned : undefined,
      );
    }
    return waitFor(wallet, signal, check, BLOCK_WAIT_MS);
  }

  for await (const [record, snapshot] of whileOutstanding(context, key)) {
    const { node } = wallet;
    if (wallet.status()?.state !== 'synced' || !record.nodes.includes(node.url)) continue;
    const isExpired = expiryOf(record) > 0 && (snapshot.height ?? 0n) >= expiryOf(record);
    if (record.stage === 'sent' && !isExpired && !seemsSpent(record, snapshot)) continue;

    // A node can also hide a spend, so if no note shows as spent, each is checked in turn.
    const spent = record.nullifiers.filter(nullifier => spentAt(nullifier, snapshot));
    const candidates = spent.length > 0 ? spent : record.nullifiers;
    const question = [node.url, isExpired, ...spent].join();
    const tries = question === last.question ? last.tries : 0;
    const nullifier = candidates[tries % candidates.length];
    if (!nullifier || (tries > 0 && Math.abs(wallet.now() - last.time) < backoff(ASK_AGAIN_MS, tries))) continue;

    const proof = await proveSpend(node, nullifier, { signal, untilScanned });
    const outcome = proof && (await outcomeOf(record, nullifier, proof, context, node));
    if (outcome) await dispatch({ type: 'state proved', key, outcome });
    last = { question, time: wallet.now(), tries: tries + 1 };
  }
};
