// In the engine. What takes a stored record from each stage to the next.
import { assembleTransaction } from '@gloam/crypto-wasm/official/assemble';
import { StalePlan } from '@gloam/protocol/plan/stale';
import { transactionId } from '@gloam/protocol/view/transaction';
import { idOf } from '@gloam/storage/tables';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { DamagedDatabase, type WalletDatabase } from '@gloam/storage/wallet-database';
import { checkFor } from '../plan/check.ts';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { mayYetLand, notesOf } from '../state/stages.ts';
import { type Fate, fateOf } from './fate.ts';
import { problemOf } from './problem.ts';
import { createResendTimer, GIVE_UP_MS, TICK_MS } from './resend.ts';
import { lookUp, submit, type Verdict } from './submit.ts';

/** Long enough for a site to broadcast what it was given. */
const SITE_PATIENCE_MS = 10_000;
/** How long a record that has ended is kept for whoever is still watching it, or may plan it again. */
const LINGER_MS = { paid: 60_000, failed: 600_000 };
const SLOW_TICK_MS = 1000;
const STALE_CHECK_MS = 60_000;
const HAND_OVER_MS = 2000;

export interface StepContext extends WalletCall {
  database: WalletDatabase;
  /** Whether this engine has just moved the record to `sent`, so that no node can have had it. */
  isFirstSending: boolean;
  /** Stores a change within the stage. */
  note: (changes: Partial<TransactionRecord>) => Promise<void>;
}

/** `null` removes the record. */
export type Next = (Partial<TransactionRecord> & Pick<TransactionRecord, 'stage'>) | null;
type Step = (record: TransactionRecord, context: StepContext) => Promise<Next>;

/** The clock may have been set back. */
const ageOf = ({ time }: TransactionRecord, { wallet }: StepContext): number => Math.abs(wallet.now() - time);
const failed = (error: unknown, record: TransactionRecord): Next => ({
  stage: 'failed',
  problem: problemOf(error, record),
});
/** It can never land, so it needs no replacing. */
const excluded = (error: unknown, record: TransactionRecord): Next => ({
  ...failed(error, record)!,
  answer: undefined,
});
const tooLate = (record: TransactionRecord): Next =>
  failed(new StalePlan('Gloam was closed before it had sent this, so nothing was paid.'), record);
const confirmed = ({ id, height }: Extract<Fate, { is: 'included' }>): Next => ({
  stage: 'confirmed',
  id,
  height,
  problem: undefined,
});

const removeAfter = async (ms: number, record: TransactionRecord, context: StepContext): Promise<null> =>
  waitFor(
    context.wallet,
    context.signal,
    () => Promise.resolve(ageOf(record, context) >= ms ? null : undefined),
    SLOW_TICK_MS,
  );

/** The signer's answer comes through `follow`. Meanwhile the proofs are made, and the plan is kept an eye on. */
const awaitSigner: Step = (record, context) => {
  const { wallet, signal } = context;
  const proofs = new AbortController();
  // The next step takes them over.
  signal.addEventListener('abort', () => setTimeout(() => proofs.abort(), HAND_OVER_MS));
  wallet.engine.prove(record.plan!, { signal: proofs.signal }).catch(() => undefined);
  let checkedAt = wallet.now();
  async function look(): Promise<Next | undefined> {
    const isOutspent = notesOf(record, await wallet.records()).some(({ heightSpent }) => heightSpent !== 0n);
    const isDue = isOutspent || Math.abs(wallet.now() - checkedAt) >= STALE_CHECK_MS;
    if (!isDue || wallet.status()?.state !== 'synced') return undefined;
    checkedAt = wallet.now();
    return checkFor(context, record.plan!).then(
      () => undefined,
      (error: unknown) => (error instanceof StalePlan ? failed(error, record) : undefined),
    );
  }
  return waitFor(wallet, signal, look, SLOW_TICK_MS);
};

const prove: Step = async (record, context) => {
  const { wallet, signal } = context;
  const { plan, authorization } = record as Required<TransactionRecord>;
  if (ageOf(record, context) >= GIVE_UP_MS) return tooLate(record);
  try {
    const transaction = await assembleTransaction({
      plan,
      authorization,
      ...(await wallet.engine.prove(plan, { signal })),
    });
    return { stage: 'proved', transaction, id: idOf(transactionId(transaction)) };
  } catch (error) {
    // While the database is being filled again, a note may only seem to be missing. The step is then tried again.
    const isFilling =
      error instanceof DamagedDatabase ||
      (wallet.status()?.state !== 'synced' && problemOf(error).code === 'failed_precondition');
    if (signal.aborted || isFilling) throw error;
    return failed(error, record);
  }
};

const handOver: Step = async (record, context) => {
  if (record.isForSite) return removeAfter(SITE_PATIENCE_MS, record, context);
  return ageOf(record, context) < GIVE_UP_MS ? { stage: 'sent', answer: 'awaited' } : tooLate(record);
};

const send: Step = (record, context) => {
  const { wallet, signal, database } = context;
  const { id, transaction } = record as Required<TransactionRecord>;
  const timer = createResendTimer(wallet);
  let { answer } = record;
  let [isFirst, last] = [context.isFirstSending, undefined as Verdict | undefined];

  async function offer(notes: Extract<Fate, { is: 'open' }>['notes'], isSynced: boolean): Promise<Next | undefined> {
    const [{ url }, { height = 0n }] = [wallet.node, await wallet.records()];
    const said = !isFirst && isSynced && notes !== 'unspent' ? await lookUp(context, id) : undefined;
    if (typeof said === 'bigint' && said <= height) return confirmed({ is: 'included', id, height: Number(said) });

    const verdict = await submit(context, transaction, { isRepeat: !isFirst });
    timer.sent(url, verdict !== 'unknown');
    if (verdict instanceof Error) {
      // A transaction that is in a block is refused too, as stale, for spending its own notes. And a node may refuse
      // what another has passed on, so a later refusal is believed only if it is repeated.
      const isAbsent = async () => (said ?? (await lookUp(context, id))) === 'absent';
      const isFinal = isFirst
        ? !(verdict instanceof StalePlan) || (await isAbsent())
        : isSynced && last instanceof Error && (await isAbsent());
      if (isFinal) return failed(verdict, record);
    }
    const now = verdict === 'accepted' ? 'taken' : verdict === 'unknown' && last === 'unknown' ? 'none' : answer;
    [isFirst, last] = [false, verdict];
    if (now !== answer) await context.note({ answer: (answer = now) });
    return undefined;
  }

  async function look(): Promise<Next | undefined> {
    const isSynced = wallet.status()?.state === 'synced';
    const fate = await fateOf(record, wallet, database);
    if (fate.is === 'included') return confirmed(fate);
    if (fate.is !== 'open') return excluded(fate.error, record);
    if (ageOf(record, context) >= GIVE_UP_MS) return { stage: 'in doubt' };
    return timer.isDue() ? offer(fate.notes, isSynced) : undefined;
  }
  return waitFor(wallet, signal, look, TICK_MS);
};

const watchDoubt: Step = (record, { wallet, signal, database }) =>
  waitFor(wallet, signal, async () => {
    const fate = await fateOf(record, wallet, database);
    if (fate.is === 'open') return undefined;
    if (fate.is === 'included') return confirmed(fate);
    return fate.is === 'expired' ? excluded(fate.error, record) : { stage: 'replaced' };
  });

const watchFailure: Step = (record, context) => {
  const { wallet, signal, database } = context;
  async function look(): Promise<Next | undefined> {
    const fate = record.answer && (await fateOf(record, wallet, database));
    if (fate?.is === 'included') return confirmed(fate);
    const isNeeded = !record.isDismissed || (fate?.is === 'open' && mayYetLand(record));
    return isNeeded || ageOf(record, context) < LINGER_MS.failed ? undefined : null;
  }
  return waitFor(wallet, signal, look);
};

const linger: Step = (record, context) => removeAfter(LINGER_MS.paid, record, context);

export const STEPS: Record<TransactionRecord['stage'], Step> = {
  shown: linger,
  approved: linger,
  signing: awaitSigner,
  signed: prove,
  proved: handOver,
  sent: send,
  'in doubt': watchDoubt,
  failed: watchFailure,
  confirmed: linger,
  replaced: linger,
};
