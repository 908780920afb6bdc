// Runs in the engine, and is the only writer of payments. It applies one event at a time, stores the result, and runs
// the effects that each stored state requires, whether or not any caller is still waiting.
import { backoff, GloamError, logError, logEvent, sleep } from '@gloam/protocol';
import { type Payment, payments, put, remove, type TransactionRecord, type WalletDatabase } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import type { PaymentEvent } from '../payments/events.ts';
import { type Effect, effectsOf, next } from '../payments/next.ts';
import type { Snapshot } from '../payments/snapshot.ts';
import { isOnItsWay } from '../payments/stages.ts';
import { waitFor } from '../state/changes.ts';
import { type OpenWallet, snapshotOf } from '../state/wallet.ts';
import { keepOffering, prove, watchPlan } from './send.ts';
import { verify, watchBlocks } from './verify.ts';
import type { SpendProver, Work } from './work.ts';

const WORK: Record<Effect, Work> = {
  'watch plan': watchPlan,
  prove,
  offer: keepOffering,
  'watch blocks': watchBlocks,
  verify,
};

/** The wait before an effect that threw, as on a storage error, is started again. */
const RETRY_MS = { first: 250, longest: 16_000 };
const TICK_MS = 1000;

/**
 * These events are derived again if a power loss drops them. Every other is flushed to disk before anyone acts on it.
 */
const MAY_BE_LOST: PaymentEvent['type'][] = ['proved', 'node answered', 'block seen', 'time passed'];

export interface PaymentOwner {
  dispatch(id: string, event: PaymentEvent): Promise<void>;
  /** Resumes the stored payments. Resolves once the wallet has closed and the last write has finished. */
  run(): Promise<void>;
}

/** Logs each transaction that a stored change has put in doubt, or has ended unpaid. */
function logSetbacks(event: PaymentEvent, before: Payment | undefined, after: Payment | undefined): void {
  if (event.type === 'abandoned' && event.isByUser) return;
  for (const record of after?.transactions ?? []) {
    const earlier = before?.transactions.find(({ key }) => key === record.key);
    if (!earlier || earlier.stage === record.stage) continue;
    if (record.stage === 'in doubt') logEvent('A transaction went in doubt');
    // A transaction is outspent when another of the wallet's lands. The log is unsealed, so it must not date that one.
    if (record.stage === 'dead' && !record.outspent) logEvent('A transaction was not paid');
  }
}

export function createPaymentOwner(
  wallet: OpenWallet,
  database: WalletDatabase,
  proveSpend: SpendProver,
): PaymentOwner {
  const mutex = new Mutex();
  /** Each payment as it was last stored, in case the disk loses one. */
  const lastStored = new Map<string, Payment>();
  /** The running effects, by payment, and then by transaction and effect. */
  const running = new Map<string, Map<string, AbortController>>();

  async function runEffect(id: string, record: TransactionRecord, effect: Effect, signal: AbortSignal): Promise<void> {
    const dispatch = (event: PaymentEvent) =>
      mutex.runExclusive(() => {
        signal.throwIfAborted();
        return read().then(snapshot => apply(id, event, snapshot));
      });
    for (let failures = 1; ; failures++) {
      try {
        return await WORK[effect](record, { wallet, signal, proveSpend, dispatch });
      } catch (error) {
        if (!signal.aborted) logError(`A transaction's task failed, and will be retried (${effect})` as const, error);
        await sleep(backoff(RETRY_MS, failures), signal);
      }
    }
  }

  function updateEffects(id: string, payment: Payment | undefined): void {
    const before = running.get(id) ?? new Map<string, AbortController>();
    const after = new Map<string, AbortController>();
    for (const record of payment?.transactions ?? []) {
      for (const effect of effectsOf(record)) {
        const name = `${record.key} ${effect}`;
        const controller = before.get(name) ?? new AbortController();
        after.set(name, controller);
        if (before.has(name)) continue;
        // `runEffect` rejects only when its signal aborts.
        runEffect(id, record, effect, AbortSignal.any([wallet.closed, controller.signal])).catch(() => undefined);
      }
    }
    for (const [name, controller] of before) if (!after.has(name)) controller.abort();
    if (after.size > 0) running.set(id, after);
    else running.delete(id);
    if (payment) lastStored.set(id, payment);
    else lastStored.delete(id);
  }

  /**
   * A damaged database fails one read and keeps its intact rows, so the read is retried and lost payments are written
   * again.
   */
  async function read(): Promise<Snapshot> {
    wallet.closed.throwIfAborted();
    let records = await wallet.records().catch(wallet.records);
    const lost = [...lastStored.values()].filter(({ id }) => !records.payments.has(id));
    if (lost.length > 0) {
      await database.commit(
        lost.map(payment => put(payments, payment)),
        { flush: true },
      );
      records = await wallet.records();
    }
    return snapshotOf(wallet, records);
  }

  async function apply(id: string, event: PaymentEvent, snapshot: Snapshot): Promise<void> {
    const before = snapshot.payments.get(id);
    const after = next(before, event, snapshot, wallet.now());
    if (after !== before) {
      const flush = !MAY_BE_LOST.includes(event.type);
      await database
        .commit([after ? put(payments, after) : remove(payments, id)], { flush })
        .catch((cause: unknown) => {
          const message = 'The disk refused to store the transaction, so nothing was sent. It may be full.';
          throw new GloamError('unavailable', message, { cause });
        });
      logSetbacks(event, before, after);
    }
    if (after !== lastStored.get(id)) updateEffects(id, after);
  }

  function logTickFailure(error: unknown): void {
    if (!wallet.closed.aborted) logError("Could not check the payments' timeouts", error);
  }

  /** Applies the timeouts. Returns whether any payment is on its way, and so still needs the timer. */
  async function tick(): Promise<boolean> {
    const snapshot = await read();
    // A payment that cannot be stored does not block the others, and is retried at the next tick.
    for (const id of snapshot.payments.keys()) await apply(id, { type: 'time passed' }, snapshot).catch(logTickFailure);
    return [...snapshot.payments.values()].some(({ transactions }) => transactions.some(isOnItsWay));
  }

  return {
    dispatch: (id, event) => mutex.runExclusive(async () => apply(id, event, await read())),

    async run() {
      const isBusy = () =>
        mutex.runExclusive(tick).catch((error: unknown) => {
          logTickFailure(error);
          // Counting as busy keeps the timer running, so the check is repeated.
          return true;
        });
      try {
        for (;;) {
          await waitFor(wallet, wallet.closed, async () => (await isBusy()) || undefined);
          await waitFor(wallet, wallet.closed, async () => !(await isBusy()) || undefined, TICK_MS);
        }
      } catch {
        // `isBusy` never rejects, so the wallet has closed.
      }
      await mutex.waitForUnlock();
    },
  };
}
