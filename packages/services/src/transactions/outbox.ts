// In the engine. It stores each transaction's record and takes it to its end, whether or not its caller is still there.
import { GloamError } from '@gloam/protocol/errors';
import { backoff, sleep } from '@gloam/protocol/waiting';
import { put, remove } from '@gloam/storage/table';
import { type TransactionRecord, transactionRecords } from '@gloam/storage/transaction-record';
import type { WalletDatabase } from '@gloam/storage/wallet-database';
import { Mutex } from 'async-mutex';
import { changes } from '../state/changes.ts';
import { isOnItsWay } from '../state/stages.ts';
import type { OpenWallet, WalletEngine } from '../state/wallet.ts';
import { STEPS } from './steps.ts';

/** Any connected site can add to them, so they must not fill the disk. */
const MAX_RECORDS_PER_SITE = 256;
/** After a step that storage failed. */
const RETRY_MS = { first: 250, longest: 16_000 };

export interface Outbox extends Pick<WalletEngine, 'follow' | 'send' | 'dismiss'> {
  /** Takes up the stored records. It resolves once the wallet has closed and the last write has landed. */
  run(): Promise<void>;
}

interface Follower {
  /** As it was last stored. Undefined once it is removed. */
  record?: TransactionRecord;
  controller: AbortController;
}

export function createOutbox(wallet: OpenWallet, database: WalletDatabase): Outbox {
  const writes = new Mutex();
  const followers = new Map<string, Follower>();
  /** Damage fails one read, and leaves the records that are sound. */
  const stored = () =>
    wallet
      .records()
      .catch(wallet.records)
      .then(records => records.transactionRecords);

  /** What is about to leave the wallet, or is Gloam's to send, must survive a loss of power. */
  function save(record: TransactionRecord): Promise<void> {
    const flush =
      record.stage === 'sent'
        ? record.answer === 'awaited'
        : record.stage === 'signing' || (record.stage === 'signed' && !record.isForSite);
    return database.commit([put(transactionRecords, record)], { flush });
  }

  async function takeSteps(key: string, follower: Follower, isNew: boolean): Promise<void> {
    const signal = AbortSignal.any([wallet.closed, follower.controller.signal]);
    const write = (changes: Partial<TransactionRecord> | null): Promise<void> =>
      writes.runExclusive(async () => {
        signal.throwIfAborted();
        const next = changes ? { ...follower.record!, ...changes } : undefined;
        await (next ? save(next) : database.commit([remove(transactionRecords, key)]));
        follower.record = next;
      });

    for (let [failures, isFirstSending] = [0, isNew]; follower.record;) {
      const step = new AbortController();
      try {
        const context = {
          wallet,
          database,
          signal: AbortSignal.any([signal, step.signal]),
          isFirstSending,
          note: write,
        };
        const next = await STEPS[follower.record.stage](follower.record, context);
        await write(next && { ...next, time: wallet.now() });
        [failures, isFirstSending] = [0, next?.stage === 'sent'];
      } catch {
        isFirstSending = false;
        await sleep(backoff(RETRY_MS, ++failures), signal);
      } finally {
        step.abort();
      }
    }
  }

  function stop(key: string): void {
    followers.get(key)?.controller.abort();
    followers.delete(key);
  }

  /** `isNew` says that no node can have had it. */
  function start(record: TransactionRecord, isNew: boolean): void {
    const follower = { record, controller: new AbortController() };
    stop(record.key);
    followers.set(record.key, follower);
    void takeSteps(record.key, follower, isNew)
      .catch(() => undefined)
      .then(() => followers.get(record.key) === follower && stop(record.key));
  }

  /** Brings the disk and the followers together: after a start the followers are missing, and after damage the rows. */
  async function reconcile(): Promise<void> {
    const records = await stored();
    for (const record of records.values()) if (!followers.has(record.key)) start(record, false);
    for (const { record } of [...followers.values()]) if (record && !records.has(record.key)) await save(record);
  }

  async function replace(record: TransactionRecord, isNew = false): Promise<void> {
    const ofSite = [...(await stored()).values()].filter(
      ({ origin, key }) => origin === record.origin && key !== record.key,
    );
    if (record.origin && ofSite.length >= MAX_RECORDS_PER_SITE) {
      throw new GloamError('resource_exhausted', `${MAX_RECORDS_PER_SITE} transactions are waiting. Nothing was sent.`);
    }
    await save(record).catch((cause: unknown) => {
      const message = 'The disk refused to store the transaction, so nothing was sent. It may be full.';
      throw new GloamError('unavailable', message, { cause });
    });
    start(record, isNew);
  }

  return {
    follow: record =>
      writes.runExclusive(async () => {
        const known = (await stored()).get(record.key);
        // One that waits for its signer outlives the call that began it, so that call's failure does not end it.
        const movesOn = known?.stage === 'signing' && (record.stage !== 'failed' || record.isDismissed !== undefined);
        if (!known || movesOn || !(isOnItsWay(known) || known.stage === 'confirmed')) await replace(record);
      }),

    send: given =>
      writes.runExclusive(async () => {
        const known = (await stored()).get(given.key);
        if (known?.stage === 'sent' || known?.stage === 'confirmed') return;
        const { id, transaction } = given;
        const cleared = { isForSite: undefined, isDismissed: undefined, problem: undefined };
        const sending = { id, transaction, stage: 'sent', answer: 'awaited', time: wallet.now() } as const;
        await replace({ ...(known ?? given), ...cleared, ...sending }, known?.stage !== 'in doubt');
      }),

    dismiss: key =>
      writes.runExclusive(async () => {
        const known = (await stored()).get(key);
        if (known?.stage === 'failed') return replace({ ...known, isDismissed: true });
        if (!known?.isForSite) return;
        stop(key);
        await database.commit([remove(transactionRecords, key)]);
      }),

    async run() {
      try {
        for await (const _change of changes(wallet, wallet.closed))
          await writes.runExclusive(reconcile).catch(() => undefined);
      } catch {
        // The wallet has closed.
      }
      await writes.waitForUnlock();
    },
  };
}
