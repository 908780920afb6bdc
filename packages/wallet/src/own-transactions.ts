// The toolbar's popup closes as the approval window opens, so what its screens begin is watched from here.
import type { JsonValue } from '@bufbuild/protobuf';
import { GloamError } from '@gloam/protocol/errors';
import { approveAndSign } from '@gloam/services/custody/authorize';
import type { Host } from '@gloam/services/host';
import { withPreparedSpends } from '@gloam/services/plan/prepared';
import type { OpenWallet } from '@gloam/services/state/wallet';
import { canReplan } from '@gloam/services/transactions/pending';
import { problemOf } from '@gloam/services/transactions/problem';
import { isConfirmed, untilProved, untilRecord } from '@gloam/services/transactions/watch';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Core } from './core.ts';
import type { Drafts } from './drafts.ts';

/** `resume` asks for one that a closed page began. Plans are protobuf JSON. The `draft` of that name is removed once all are signed. */
export type SendRequest = { title: string; plans: JsonValue[]; draft?: string } | 'resume';

export interface Sending {
  title: string;
  /** How many transactions there are. They go one at a time. */
  total: number;
  confirmed: { id: string; height: number }[];
  step: 'planning' | 'approval' | 'proving' | 'broadcast' | 'done' | 'failed';
  /** The record of the transaction that it has come to. */
  key?: string;
  /** While proving, from 0 to 1. */
  proved?: number;
  problem?: string;
  /** Whether it failed only because the chain had moved on from the plan. */
  isStale?: boolean;
  /** Whether `planAgain` can do that from the record, for a page that does not know what was typed. */
  canReplan?: boolean;
}

/** Gives a function that stops the watching and cancels nothing, or undefined if there is nothing to resume. */
export type Send = (request: SendRequest, watcher: (sending: Sending) => void) => (() => void) | undefined;

interface Job {
  sending: Sending;
  draft?: string;
  watcher?: (sending: Sending) => void;
  wallet?: OpenWallet;
}

export function createOwnTransactions(
  { ownOrigin: origin, keyring, session, clock }: Core,
  host: Host,
  drafts: Drafts,
): Send {
  /** Each stays until a page has been shown how it ended, or the wallet is locked or switched. Home then has its record. */
  const jobs = new Set<Job>();
  keyring.onLockChange(unlocked => unlocked || jobs.clear());
  session.onWalletSwitch(() => jobs.clear());

  function report(job: Job, change: Partial<Sending> = {}): void {
    const { step, key } = Object.assign(job.sending, change);
    if (!job.watcher || !jobs.has(job)) return;
    job.watcher(job.sending);
    if (step === 'done' || step === 'failed') jobs.delete(job);
    if (step === 'failed' && key) job.wallet?.engine.dismiss(key).catch(() => undefined);
  }

  async function send(plan: TransactionPlan, job: Job, signal: AbortSignal): Promise<Sending['confirmed'][number]> {
    const { title } = job.sending;
    const wallet = (job.wallet = await host.wallet(origin));
    report(job, { step: 'approval', key: undefined });
    let shown: Readonly<TransactionRecord> | undefined;
    const call = { host, origin, signal, wallet: () => host.wallet(origin) };
    const { record } = await approveAndSign(
      withPreparedSpends(wallet, plan),
      call,
      { title },
      proposed => ((shown = proposed), report(job, { key: proposed.key })),
    ).catch(async (error: unknown) => {
      const problem = problemOf(error);
      // The page may have closed, and this thread may be gone before another opens.
      if (shown && problem.code !== 'permission_denied' && !signal.aborted) {
        const failed: TransactionRecord = { ...shown, stage: 'failed', time: clock.now(), problem };
        const stored = { key: failed.key, canReplan: canReplan(failed) };
        await wallet.engine.follow(failed).then(
          () => Object.assign(job.sending, stored),
          () => undefined,
        );
      }
      throw error;
    });

    if (job.draft && job.sending.confirmed.length + 1 === job.sending.total) {
      await drafts.saveDraft({ name: job.draft }).catch(() => undefined);
    }
    const watching = { wallet, signal: wallet.closed };
    report(job, { step: 'proving', proved: 0, key: record.key, canReplan: record.recipe !== undefined });
    await untilProved(watching, record, proved => job.sending.step === 'proving' && report(job, { proved }));
    report(job, { step: 'broadcast' });
    const { id, height } = await untilRecord(watching, record.key, isConfirmed);
    return { id: id!, height: height! };
  }

  async function run(plans: JsonValue[], job: Job): Promise<void> {
    const switched = new AbortController();
    const stops = [
      clock.keepAwake(),
      session.onWalletSwitch(() => switched.abort(new GloamError('unavailable', 'You chose another wallet.'))),
    ];
    try {
      for (const plan of plans) {
        switched.signal.throwIfAborted();
        job.sending.confirmed.push(await send(TransactionPlan.fromJson(plan, jsonOptions), job, switched.signal));
      }
      report(job, { step: 'done' });
    } catch (error) {
      const { code, message } = problemOf(error);
      report(job, { step: 'failed', problem: message, isStale: code === 'aborted' });
      // Whoever denied it need not be told so later.
      if (code === 'permission_denied') jobs.delete(job);
    } finally {
      stops.forEach(stop => stop());
    }
  }

  return (request, watcher) => {
    const job: Job | undefined =
      request === 'resume'
        ? [...jobs].find(each => !each.watcher)
        : {
            draft: request.draft,
            sending: { title: request.title, total: request.plans.length, confirmed: [], step: 'approval' },
          };
    if (!job) return undefined;
    job.watcher = watcher;
    jobs.add(job);
    if (request === 'resume') report(job);
    else void run(request.plans, job);
    return () => (job.watcher = undefined);
  };
}
