// In the engine. A swap pays out only when it is claimed. A claim needs no signature, its fee is prepaid and its outputs
// are fixed, so the wallet makes it unasked. Dapps claim too: they are given this same transaction, and cannot collide.
import { GloamError } from '@gloam/protocol/errors';
import { backoff } from '@gloam/protocol/waiting';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { addressIndexOf } from '@gloam/crypto-wasm/viewing-key';
import { AuthorizationData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type SwapRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { Mutex } from 'async-mutex';
import { planFor } from '../plan/plan.ts';
import { changes } from '../state/changes.ts';
import { isOnItsWay } from '../state/stages.ts';
import type { OpenWallet, WalletEngine } from '../state/wallet.ts';
import { problemOf } from './problem.ts';

/** The wait before a claim that failed is planned again. */
const REPLAN_MS = { first: 15_000, longest: 3_600_000 };
const KEY_PREFIX = 'claim ';
const NEEDS_APPROVAL = "Gas prices have risen past this swap's prepaid fee, so claiming it needs the user's approval.";

export const isClaim = ({ key }: TransactionRecord): boolean => key.startsWith(KEY_PREFIX);

export interface Claims extends Pick<WalletEngine, 'claim'> {
  /** Claims each of the wallet's swaps once it is synced. Resolves when the wallet closes. */
  run(): Promise<void>;
}

export function createClaims(wallet: OpenWallet): Claims {
  const mutex = new Mutex();
  const tries = new Map<string, number>();

  /** A claim that cannot be made gets a record too, so that Home can say why. */
  async function recordFor({ swap, swapCommitment, nullifier }: SwapRecord, key: string): Promise<TransactionRecord> {
    const source = { account: addressIndexOf(wallet.viewingKey, swap?.claimAddress)?.account };
    const request = new TransactionPlannerRequest({ source, swapClaims: [{ swapCommitment }] });
    const record = {
      key,
      title: 'Claim a swap',
      time: wallet.now(),
      nullifiers: [idOf(nullifier)],
      recipe: { request, extra: [] },
    };
    try {
      const plan = await planFor({ wallet, signal: wallet.closed }, request, [], 0);
      if (plan.actions.length > 1) throw new GloamError('failed_precondition', NEEDS_APPROVAL);
      return { ...record, stage: 'signed', plan, authorization: new AuthorizationData() };
    } catch (error) {
      return { ...record, stage: 'failed', problem: problemOf(error) };
    }
  }

  const claim = (id: string, isUrgent: boolean): Promise<string> =>
    mutex.runExclusive(async () => {
      const { swaps, transactionRecords } = await wallet.records();
      const [swap, key] = [swaps.get(id), KEY_PREFIX + id];
      if (!swap) throw new GloamError('not_found', 'This wallet has no swap with that commitment.');
      const known = transactionRecords.get(key);
      // Another device, or the user's own approval, may have claimed it.
      if (swap.heightClaimed && known?.stage === 'failed' && !known.isDismissed) await wallet.engine.dismiss(key);
      if (swap.heightClaimed || (known && isOnItsWay(known))) return key;
      const count = tries.get(key) ?? 0;
      if (known && !isUrgent && Math.abs(wallet.now() - known.time) < backoff(REPLAN_MS, count)) return key;
      tries.set(key, count + 1);
      await wallet.engine.follow(await recordFor(swap, key));
      return key;
    });

  async function claimDue(): Promise<void> {
    const { swaps, transactionRecords } = await wallet.records();
    for (const [id, { heightClaimed }] of swaps) {
      if (!heightClaimed || transactionRecords.has(KEY_PREFIX + id)) await claim(id, false);
    }
  }

  return {
    claim: commitment => claim(idOf({ inner: commitment }), true),
    async run() {
      try {
        for await (const _change of changes(wallet, wallet.closed)) {
          // Before then, a swap may only seem unclaimed.
          if (wallet.status()?.state === 'synced') await claimDue().catch(() => undefined);
        }
      } catch {
        // The wallet has closed.
      }
    },
  };
}
