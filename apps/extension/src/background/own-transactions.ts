// The toolbar's popup closes as the approval window opens, so what its screens begin is seen through from here.
import type { JsonValue } from '@bufbuild/protobuf';
import { type Client, Code, ConnectError } from '@connectrpc/connect';
import { postIfOpen } from '@gloam/transport/port';
import { bytesToHex } from '@noble/hashes/utils.js';
import { jsonOptions, type ViewService } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Sending, SendRequest } from '../sending.ts';
import { onWalletClosed } from './current-wallet.ts';
import { keepAwake } from './keep-awake.ts';

type View = Client<typeof ViewService>;

interface Job {
  sending: Sending;
  /** The page that is watching, if any is. */
  port?: chrome.runtime.Port;
}

/** Each stays until a page has been shown how it ended, or the wallet is locked or switched. */
const jobs = new Set<Job>();
onWalletClosed(() => jobs.clear());

function report(job: Job, change: Partial<Sending> = {}): void {
  Object.assign(job.sending, change);
  if (!job.port) return;
  postIfOpen(job.port, job.sending);
  if (job.sending.step === 'done' || job.sending.step === 'failed') jobs.delete(job);
}

async function send(view: View, plan: JsonValue, job: Job): Promise<Sending['confirmed'][number]> {
  report(job, { step: 'approval' });
  let transaction;
  const transactionPlan = TransactionPlan.fromJson(plan, jsonOptions);
  for await (const { status } of view.authorizeAndBuild({ transactionPlan })) {
    if (status.case === 'complete') transaction = status.value.transaction;
    else if (status.value?.progress) report(job, { step: 'proving', proved: status.value.progress });
  }
  report(job, { step: 'broadcast' });
  for await (const { status } of view.broadcastTransaction({ transaction, awaitDetection: true })) {
    if (status.case !== 'confirmed' || !status.value.id) continue;
    return { id: bytesToHex(status.value.id.inner), height: Number(status.value.detectionHeight) };
  }
  throw new Error('The transaction was sent, but not yet seen in a block.');
}

async function run(view: View, plans: JsonValue[], job: Job): Promise<void> {
  const release = keepAwake();
  try {
    for (const plan of plans) job.sending.confirmed.push(await send(view, plan, job));
    report(job, { step: 'done' });
  } catch (error) {
    const { code, rawMessage } = ConnectError.from(error);
    report(job, { step: 'failed', problem: rawMessage, isStale: code === Code.Aborted });
    // Whoever denied it need not be told so later.
    if (code === Code.PermissionDenied) jobs.delete(job);
  } finally {
    release();
  }
}

/** Only for the wallet's own pages. `view` must be the service as their origin has it. */
export function serveSending(port: chrome.runtime.Port, view: View): void {
  port.onMessage.addListener((request: SendRequest) => {
    const job: Job | undefined =
      request === 'resume'
        ? [...jobs].find(each => !each.port)
        : { sending: { title: request.title, total: request.plans.length, confirmed: [], step: 'approval' } };
    if (!job) return port.disconnect();
    job.port = port;
    port.onDisconnect.addListener(() => (job.port = undefined));
    jobs.add(job);
    if (request === 'resume') report(job);
    else void run(view, request.plans, job);
  });
}
