// The one path to a signature, whoever asks and whatever signs.
import { spentPositions } from '@gloam/protocol/plan/select-notes';
import { untilAborted } from '@gloam/protocol/waiting';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { checkFor } from '../plan/check.ts';
import { hashOf } from '../plan/holds.ts';
import { inDoubt, replaces } from '../plan/rivals.ts';
import type { WalletCall } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';
import { type ProofJob, startProofs } from './proof-jobs.ts';
import { untilRecord } from './watch.ts';

/** A plan that is before the user. Its record holds its notes until it is closed. */
export interface Proposal {
  plan: TransactionPlan;
  record: Readonly<TransactionRecord>;
  /** Throws the reason that the plan must not be signed as the chain is now, if there is one. */
  check(): Promise<void>;
  /** Starts the proofs, unless they have started. */
  prove(): ProofJob;
  /**
   * Call this only once the user has approved. It resolves when the signed record is stored. A signer outside Gloam gives
   * nothing here: the record then waits for `storeSigned`, even if this call ends, and `onWaiting` is told.
   */
  sign(
    signer: (plan: TransactionPlan) => Promise<AuthorizationData | undefined>,
    onWaiting?: () => void,
  ): Promise<TransactionRecord>;
  close(): void;
}

export type Asker = Pick<TransactionRecord, 'origin' | 'title' | 'isForSite'>;

export async function storeSigned(
  wallet: OpenWallet,
  record: TransactionRecord,
  authorization: AuthorizationData,
): Promise<TransactionRecord> {
  const signed: TransactionRecord = {
    ...record,
    stage: 'signed',
    time: wallet.now(),
    authorization,
    gathering: undefined,
  };
  await wallet.engine.follow(signed);
  // The hold in memory may end once no read that began earlier is still under way.
  await wallet.records().catch(() => undefined);
  return signed;
}

/** `plan` must be the call's own copy, so that what is reviewed, proved and signed is the same. */
export async function propose(call: WalletCall, plan: TransactionPlan, asker: Asker): Promise<Proposal> {
  const { wallet, signal } = call;
  const records = await wallet.records();
  const claimed = plan.actions.flatMap(({ action }) => (action.case === 'swapClaim' ? action.value.position : []));
  const positions = new Set([...spentPositions(plan), ...claimed]);
  const spent = [...records.notes.values(), ...records.swaps.values()].filter(({ position }) =>
    positions.has(position),
  );
  const record: TransactionRecord = {
    ...asker,
    key: crypto.randomUUID(),
    stage: 'shown',
    time: wallet.now(),
    nullifiers: spent.map(({ nullifier }) => idOf(nullifier)),
    isReplacement: inDoubt(records).some(rival => replaces(plan, rival)),
    recipe: wallet.holds.recipes.get(hashOf(plan)),
    plan,
  };
  const open = new AbortController();
  let proofs: ProofJob | undefined;
  wallet.holds.unsigned.add(record);

  const proposal: Proposal = {
    plan,
    record,
    check: () => checkFor(call, plan),
    prove: () => (proofs ??= startProofs(wallet, plan, open.signal)),
    async sign(signer, onWaiting) {
      record.stage = 'approved';
      // The plan may have gone stale while the user read it.
      await proposal.check();
      signal.throwIfAborted();
      const authorization = await untilAborted(signer(plan), signal);
      if (authorization) return storeSigned(wallet, record, authorization);
      await wallet.engine.follow({ ...record, stage: 'signing', time: wallet.now() });
      onWaiting?.();
      return untilRecord(call, record.key, stored => stored.authorization !== undefined);
    },
    close() {
      wallet.holds.unsigned.delete(record);
      open.abort();
    },
  };
  return proposal;
}
