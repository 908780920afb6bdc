// Drives the payments that the wallet's own screens start. They cannot do it themselves, since the toolbar's popup
// closes as the approval window opens.
import { GloamError, logError, logFailure, type Reason } from '@gloam/protocol';
import { StalePlan } from '@gloam/protocol/plan';
import {
  approveAndSign,
  type Host,
  type OpenWallet,
  planCancellation,
  problemOf,
  readPayment,
  requireAction,
  untilBuilt,
  untilInBlock,
  type WalletCall,
  withPreparedSpends,
} from '@gloam/services';
import { OWN_TIMEOUT_MS } from './commands/own-call.ts';
import type { Uses } from './core.ts';
import type { Drafts } from './drafts.ts';
import { unlessLocked } from './locked.ts';
import { type Order, type Planned, planNext, type PaymentTask, tasksFor } from './orders.ts';

export type { Order };

export type SendRequest =
  /**
   * A form keeps `id` in its draft, so that every tab and every press refers to the same payment. An id is approved
   * once. The draft named by `draft` is removed on approval.
   */
  | { title: string; id: string; orders: Order[]; draft?: string }
  /** Plans what is still due of the payment with this id. */
  | { retry: string }
  /** Cancels the payment with this id, by spending a note of each of its transactions in doubt back to the wallet. */
  | { cancel: string }
  /** Resumes watching a request that a closed page started. */
  | 'resume';

export interface SendProgress {
  title: string;
  /** `done` means that the node's blocks show it. It may not be verified yet. */
  step: 'planning' | 'approval' | 'proving' | 'broadcast' | 'done' | 'failed';
  /** Set once the user has approved. From then on, the payment's view has its status and the available actions. */
  paymentId?: string;
  landed: { paymentId: string; id: string; height: number }[];
  /** How many transactions are expected. They are sent one at a time. */
  total: number;
  /** While proving, from 0 to 1. */
  proved?: number;
  problem?: string;
  reason?: Reason;
  /** Whether the request has got past planning, and asked for approval. */
  hasAsked: boolean;
}

/**
 * Returns a function that stops the updates without cancelling anything, or undefined if there is nothing to resume.
 */
export type Send = (request: SendRequest, watcher: (progress: SendProgress) => void) => (() => void) | undefined;

interface SendJob {
  progress: SendProgress;
  /** The form's payment id, from planning until the job is approved or ends. */
  formId?: string;
  draft?: string;
  watcher?: (progress: SendProgress) => void;
}

/** A plan can go stale while another request has the approval window. */
const PLANS_PER_APPROVAL = 3;

function titleOf(request: Exclude<SendRequest, 'resume'>): string {
  if ('title' in request) return request.title;
  return 'cancel' in request ? 'Cancel a payment' : 'Pay again';
}

export function createOwnPayments(
  core: Uses<'ownOrigin' | 'clock' | 'session' | 'keyring' | 'signerOf'>,
  host: Host,
  drafts: Drafts,
): Send {
  const { ownOrigin: origin, keyring, session, clock } = core;
  /** A job stays until a page has seen its result, or the wallet is locked or switched. Its payment stays on Home. */
  const jobs = new Set<SendJob>();
  keyring.onLockChange(unlocked => {
    if (!unlocked) jobs.clear();
  });
  session.onWalletSwitch(() => jobs.clear());

  function report(job: SendJob, change: Partial<SendProgress> = {}): void {
    Object.assign(job.progress, change);
    const { step } = job.progress;
    if (!job.watcher || !jobs.has(job)) return;
    job.watcher(job.progress);
    if (step === 'done' || step === 'failed') jobs.delete(job);
  }

  const planningCall = ({ wallet, signal }: WalletCall): WalletCall => ({
    wallet,
    signal: AbortSignal.any([signal, AbortSignal.timeout(OWN_TIMEOUT_MS)]),
  });

  /** Plans one transaction, and returns its key once the user has approved it and it is signed. */
  async function planAndApprove(
    job: SendJob,
    call: WalletCall,
    task: PaymentTask,
    plan: () => Promise<Planned>,
  ): Promise<string> {
    const { wallet, signal } = call;
    const { transactions, isDismissed: _isDismissed, ...head } = task.payment;
    let isApproved = false;
    async function onApproved(): Promise<void> {
      isApproved = true;
      // If the wallet has locked, the draft is gone anyway.
      const onError = unlessLocked(logFailure("Could not remove a form's draft"));
      if (job.draft) await drafts.saveDraft({ name: job.draft }).catch(onError);
      // By the time of a list's next transaction, the form may hold a new draft, which must not be removed.
      job.draft = undefined;
      job.formId = undefined;
      report(job, { paymentId: head.id });
    }
    for (let plans = 1; ; plans++) {
      report(job, { step: 'planning' });
      const { plan: planned, rows, partsLeft } = await plan();
      const total = Math.max(job.progress.total, job.progress.landed.length + 1 + partsLeft);
      report(job, { step: 'approval', hasAsked: true, total });
      const submission = { paymentId: head.id, head: transactions.length === 0 ? head : undefined, rows, onApproved };
      try {
        const approvalCall = { host, origin, signal, wallet: () => host.wallet(origin) };
        const prepared = withPreparedSpends(wallet, planned);
        return (await approveAndSign(prepared, approvalCall, { ...submission, isLink: task.isLink })).signed.key;
      } catch (error) {
        // A plan that went stale before the user approved it is made again, unless the task came with a fixed plan.
        const mayPlanAgain = error instanceof StalePlan && !isApproved && !task.plan && plans < PLANS_PER_APPROVAL;
        if (!mayPlanAgain) throw error;
      }
    }
  }

  async function followToBlock(job: SendJob, wallet: OpenWallet, paymentId: string, key: string): Promise<void> {
    const watching = { wallet, signal: wallet.closed };
    report(job, { step: 'proving', proved: 0 });
    await untilBuilt(watching, key, proved => {
      if (job.progress.step === 'proving') report(job, { proved });
    });
    report(job, { step: 'broadcast' });
    job.progress.landed.push({ paymentId, ...(await untilInBlock(watching, key)) });
  }

  /** Each transaction of a list is planned once the previous one is in a block, since it may need that one's change. */
  async function pay(job: SendJob, call: WalletCall, first: PaymentTask): Promise<void> {
    const { wallet } = call;
    const { id } = first.payment;
    const limits = await core.signerOf(wallet.fullViewingKey.inner);
    let task = first;
    for (;;) {
      const current = task;
      const key = await planAndApprove(job, call, current, () => planNext(planningCall(call), current, limits));
      await followToBlock(job, wallet, id, key);
      const { rows, actions } = (await readPayment(wallet, id)) ?? {};
      if (!rows?.due || !actions?.includes('retry')) return;
      task = { payment: await requireAction(wallet, id, 'retry') };
    }
  }

  async function processRequest(
    job: SendJob,
    request: Exclude<SendRequest, 'resume'>,
    signal: AbortSignal,
  ): Promise<void> {
    const wallet = await host.wallet(origin);
    const call = { wallet, signal };
    if ('cancel' in request) {
      const payment = await requireAction(wallet, request.cancel, 'cancel');
      const plan = async () => ({
        plan: await planCancellation(planningCall(call), payment.id),
        rows: [],
        partsLeft: 0,
      });
      return followToBlock(job, wallet, payment.id, await planAndApprove(job, call, { payment }, plan));
    }
    if ('retry' in request) {
      const payment = await requireAction(wallet, request.retry, 'retry');
      job.progress.title = payment.title ?? job.progress.title;
      return pay(job, call, { payment });
    }
    // The engine would refuse the duplicate too, but only after a second approval.
    if ([...jobs].some(other => other !== job && other.formId === request.id))
      throw new GloamError(
        'failed_precondition',
        'Gloam had already asked you to approve this payment, so it did not ask again.',
      );
    job.formId = request.id;
    const tasks = await tasksFor(planningCall(call), request, await core.signerOf(wallet.fullViewingKey.inner));
    job.progress.total = tasks.length;
    for (const task of tasks) await pay(job, call, task);
  }

  async function run(job: SendJob, request: Exclude<SendRequest, 'resume'>): Promise<void> {
    const switched = new AbortController();
    const stops = [
      clock.keepAwake(),
      session.onWalletSwitch(() => switched.abort(new GloamError('unavailable', 'You chose another wallet.'))),
    ];
    try {
      await processRequest(job, request, switched.signal);
      report(job, { step: 'done' });
    } catch (error) {
      const { code, message } = problemOf(error);
      if (code !== 'permission_denied') logError('A payment from a screen stopped', error);
      report(job, { step: 'failed', problem: message, reason: error instanceof GloamError ? error.reason : undefined });
      // The user denied it, so there is no result to show them later.
      if (code === 'permission_denied') jobs.delete(job);
    } finally {
      job.formId = undefined;
      stops.forEach(stop => stop());
    }
  }

  function createJob(request: Exclude<SendRequest, 'resume'>): SendJob {
    return {
      draft: 'draft' in request ? request.draft : undefined,
      progress: { title: titleOf(request), step: 'planning', landed: [], total: 1, hasAsked: false },
    };
  }

  return (request, watcher) => {
    const job = request === 'resume' ? [...jobs].find(each => !each.watcher) : createJob(request);
    if (!job) return undefined;
    job.watcher = watcher;
    jobs.add(job);
    if (request === 'resume') report(job);
    else void run(job, request);
    return () => {
      job.watcher = undefined;
    };
  };
}
