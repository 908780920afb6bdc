// Runs in the engine. A swap pays out only when it is claimed. A claim needs no signature, its fee is prepaid and its
// outputs are fixed, so the wallet claims automatically. A dapp that claims too gets this same transaction, so the two
// cannot collide.
import { backoff, GloamError, logError } from '@gloam/protocol';
import { idOf, type PaymentHead } from '@gloam/storage';
import { addressIndexOf } from '@gloam/crypto-wasm';
import { type SwapRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { Mutex } from 'async-mutex';
import { isInBlock, isOnItsWay } from '../payments/stages.ts';
import { planFor } from '../plan/plan.ts';
import { changes } from '../state/changes.ts';
import type { OpenWallet, WalletEngine } from '../state/wallet.ts';
import type { PaymentOwner } from './owner.ts';
import { problemOf } from './problem.ts';

/** The wait before a claim that failed is planned again. */
const REPLAN_MS = { first: 15_000, longest: 3_600_000 };
const NEEDS_APPROVAL = "Gas prices have risen past this swap's prepaid fee, so claiming it needs the user's approval.";

const paymentIdOf = (commitment: string): string => `claim ${commitment}`;

export interface Claims extends Pick<WalletEngine, 'claim'> {
  /** Claims each of the wallet's swaps once it is synced. Resolves when the wallet closes. */
  run(): Promise<void>;
}

export function createClaims(wallet: OpenWallet, owner: Pick<PaymentOwner, 'dispatch'>): Claims {
  const mutex = new Mutex();
  const tries = new Map<string, number>();

  /** Returns the transaction's key. A claim that cannot be planned is stored too, so that Home can show why. */
  async function attempt({ swap, swapCommitment, nullifier }: SwapRecord): Promise<string> {
    const id = paymentIdOf(idOf(swapCommitment));
    const source = { account: addressIndexOf(wallet.viewingKey, swap?.claimAddress)?.account };
    const request = new TransactionPlannerRequest({ source, swapClaims: [{ swapCommitment }] });
    const head: PaymentHead = { id, title: 'Claim a swap', intent: { kind: 'claim', request, extra: [] }, since: 0 };
    const record = { key: crypto.randomUUID(), nullifiers: [idOf(nullifier)], rows: [0] };
    let plan;
    try {
      plan = await planFor({ wallet, signal: wallet.closed }, request, [], 0);
      if (plan.actions.length > 1) throw new GloamError('failed_precondition', NEEDS_APPROVAL);
    } catch (error) {
      await owner.dispatch(id, { type: 'claim failed', head, record, problem: problemOf(error) });
      return record.key;
    }
    await owner.dispatch(id, { type: 'claim planned', head, candidate: { ...record, plan } });
    return record.key;
  }

  const claim = (commitment: string, isUrgent: boolean): Promise<string | undefined> =>
    mutex.runExclusive(async () => {
      const { swaps, payments } = await wallet.records();
      const swap = swaps.get(commitment);
      if (!swap) throw new GloamError('not_found', 'This wallet has no swap with that commitment.');
      const stored = payments.get(paymentIdOf(commitment));
      const last = stored?.transactions.at(-1);
      const isUnderWay = stored?.transactions.some(record => isOnItsWay(record) || isInBlock(record));
      if (swap.heightClaimed || isUnderWay) return last?.key;
      const count = tries.get(commitment) ?? 0;
      if (last && !isUrgent && Math.abs(wallet.now() - last.time) < backoff(REPLAN_MS, count)) return last.key;
      tries.set(commitment, count + 1);
      return attempt(swap);
    });

  async function claimDue(): Promise<void> {
    const { swaps } = await wallet.records();
    for (const [commitment, { heightClaimed }] of swaps) if (!heightClaimed) await claim(commitment, false);
  }

  /** The next change to the wallet tries again. */
  function onError(error: unknown): void {
    if (!wallet.closed.aborted) logError('Could not claim a swap', error);
  }

  return {
    claim: commitment => claim(idOf({ inner: commitment }), true),
    async run() {
      try {
        for await (const _change of changes(wallet, wallet.closed)) {
          // Until the wallet is synced, a claimed swap may look unclaimed.
          if (wallet.status()?.state === 'synced') await claimDue().catch(onError);
        }
      } catch {
        // `changes` throws only when the wallet closes.
      }
    },
  };
}
