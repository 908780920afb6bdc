// A swap pays out only when it is claimed. A claim needs no signature, its fee is prepaid and its outputs are fixed, so
// the wallet makes it unasked. Dapps claim too: they are given this same transaction, and so cannot collide with it.
import { assembleTransaction } from '@gloam/crypto-wasm/official/assemble';
import { GloamError } from '@gloam/protocol/errors';
import { idOf } from '@gloam/storage/tables';
import {
  AuthorizationData,
  type Transaction,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type SwapRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { submit } from '../broadcast/submit.ts';
import type { WalletCall } from '../call.ts';
import { planFor } from '../plan/plan.ts';
import { witnessPlan } from '../plan/witness.ts';
import { changes } from '../wallet/changes.ts';

/** The wait before a claim that has not landed is sent again. It doubles each time, up to about an hour. */
const FIRST_RETRY_MS = 15_000;
const MAX_DOUBLINGS = 8;

export interface Claims {
  transactionFor(commitment: Uint8Array): Promise<Transaction>;
  /** Claims each of the wallet's swaps once it is synced. Resolves when the signal aborts, and never rejects. */
  keepClaiming(): Promise<void>;
}

async function build(call: WalletCall, { swapCommitment }: SwapRecord): Promise<Transaction> {
  const { wallet, signal } = call;
  const plan = await planFor(call, new TransactionPlannerRequest({ swapClaims: [{ swapCommitment }] }));
  if (plan.actions.length > 1) {
    const reason = "Gas prices have risen past this swap's prepaid fee, so claiming it needs the user's approval.";
    throw new GloamError('failed_precondition', reason);
  }
  const witness = await witnessPlan(wallet, plan);
  const { actions } = await wallet.engine.proveActions(
    { plan, witness, fullViewingKey: wallet.fullViewingKey },
    { signal },
  );
  return assembleTransaction({ plan, actions, witness, authorization: new AuthorizationData() });
}

/** The claim that is on the chain, whichever device made it. */
async function landedClaim({ wallet }: WalletCall, { nullifier, heightClaimed }: SwapRecord): Promise<Transaction> {
  for (const { transaction } of (await wallet.transactions()).values()) {
    for (const { action } of transaction?.body?.actions ?? []) {
      if (transaction && action.case === 'swapClaim' && nullifier?.equals(action.value.body?.nullifier))
        return transaction;
    }
  }
  throw new GloamError(
    'already_exists',
    `This swap was claimed in block ${heightClaimed}. The wallet has its outputs.`,
  );
}

export function createClaims(call: WalletCall): Claims {
  const { wallet, signal } = call;
  const built = new Map<string, Promise<Transaction>>();
  const tries = new Map<string, { count: number; next: number }>();

  async function transactionFor(commitment: Uint8Array): Promise<Transaction> {
    const key = idOf({ inner: commitment });
    const swap = (await wallet.records()).swaps.get(key);
    if (!swap) throw new GloamError('not_found', 'This wallet has no swap with that commitment.');
    // Sync may store a claim's transaction a moment after it sees the swap claimed.
    if (swap.heightClaimed)
      return landedClaim(call, swap).catch((error: Error) => built.get(key) ?? Promise.reject(error));

    const building = built.get(key) ?? build(call, swap);
    built.set(key, building);
    building.catch(() => built.delete(key));
    return building;
  }

  async function claimDue(): Promise<void> {
    for (const [key, { heightClaimed, swapCommitment }] of (await wallet.records()).swaps) {
      const { count = 0, next = 0 } = tries.get(key) ?? {};
      if (heightClaimed || !swapCommitment || next > Date.now()) continue;
      try {
        await submit(call, await transactionFor(swapCommitment.inner));
      } finally {
        tries.set(key, { count: count + 1, next: Date.now() + FIRST_RETRY_MS * 2 ** Math.min(count, MAX_DOUBLINGS) });
      }
    }
  }

  async function keepClaiming(): Promise<void> {
    try {
      for await (const _change of changes(wallet, signal)) {
        // Before then, a swap may only seem unclaimed. A claim that fails stays unclaimed, and is tried again.
        if (wallet.engine.status()?.state === 'synced') await claimDue().catch(() => undefined);
      }
    } catch {
      // The signal has aborted.
    }
  }

  return { transactionFor, keepClaiming };
}
