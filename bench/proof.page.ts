import { circuitOf, msmKernels, type ProofRequest } from '@gloam/crypto-wasm/proving';
import { assembleTransaction, signPlan } from '@gloam/crypto-wasm';
import type { Prover } from '@gloam/services';
import { createPool, createProver, type Pool, poolSizeFor } from '@gloam/wallet/engine';
import { spawnWorker } from '@gloam/wallet/browser-workers';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  Action,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Timing } from './harness.ts';
import type { Payment } from './proof-payment.ts';
import type { PeerReply } from './proof-peer.worker.ts';

export interface Measured {
  readonly ms: number;
  /** The protobuf bytes of the action, or of the transaction. */
  readonly built: Uint8Array;
}

const parse = (payment: Payment): ProofRequest => ({
  plan: TransactionPlan.fromBinary(payment.plan),
  witness: WitnessData.fromBinary(payment.witness),
  fullViewingKey: FullViewingKey.fromBinary(payment.fullViewingKey),
});

const proverOf = (size: number): Prover =>
  createProver({ pool: createPool({ size, spawn: spawnWorker, idleMs: 600_000 }) });

async function proveOurs(prover: Prover, request: ProofRequest): Promise<Action[]> {
  const { actions, usedFallback } = await prover.proveActions(request);
  if (usedFallback) throw new Error('One of our proofs failed its check.');
  return actions;
}

const startPeer = (): Worker => new Worker(new URL('./proof-peer.worker.ts', import.meta.url), { type: 'module' });

function provePeer(worker: Worker, payment: Payment, index: number): Promise<Measured> {
  const actionPlan = TransactionPlan.fromBinary(payment.plan).actions[index]!;
  const { plan, witness, fullViewingKey } = payment;
  const circuit = circuitOf(actionPlan.action.case);
  worker.postMessage({ circuit, plan, witness, fullViewingKey, actionPlan: actionPlan.toBinary() });
  return new Promise((resolve, reject) => {
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.onmessage = ({ data }: MessageEvent<PeerReply>) =>
      'error' in data ? reject(new Error(data.error)) : resolve({ ms: data.provingMs, built: data.action });
  });
}

const warm: { prover?: Prover; peer?: Worker } = {};

/** One action of the payment, on one worker that lasts as long as the page. */
export async function proveOne(side: keyof Timing, payment: Payment, index: number): Promise<Measured> {
  if (side === 'peer') return provePeer((warm.peer ??= startPeer()), payment, index);
  const request = parse(payment);
  request.plan.actions = [request.plan.actions[index]!];
  const start = performance.now();
  const [action] = await proveOurs((warm.prover ??= proverOf(1)), request);
  return { ms: performance.now() - start, built: action!.toBinary() };
}

export const isFused = async (): Promise<boolean> => (await msmKernels.float()) !== undefined;

let tasks: { name: string; ms: number }[] = [];
let timedProver: Prover | undefined;

/** The payment's spend on one worker, with the time of each task: from when the worker was free until its reply. */
export async function timeTasks(payment: Payment): Promise<{ ms: number; tasks: typeof tasks }> {
  if (!timedProver) {
    const pool = createPool({ size: 1, spawn: spawnWorker, idleMs: 600_000 });
    let freeAt = 0;
    const run: Pool['run'] = async (name, input, options) => {
      const askedAt = performance.now();
      const output = await pool.run(name, input, options);
      tasks.push({ name, ms: performance.now() - Math.max(askedAt, freeAt) });
      freeAt = performance.now();
      return output as never;
    };
    timedProver = createProver({ pool: { size: 1, run } });
  }
  const request = parse(payment);
  request.plan.actions.length = 1;
  tasks = [];
  const start = performance.now();
  await proveOurs(timedProver, request);
  return { ms: performance.now() - start, tasks };
}

/** From a signed plan to its transaction, starting with no worker and no key. */
export async function send(side: keyof Timing, payment: Payment): Promise<Measured> {
  const request = parse(payment);
  const authorization = await signPlan(payment.phrase, request.plan);
  const inOwnWorker = async (index: number) => Action.fromBinary((await provePeer(startPeer(), payment, index)).built);

  const start = performance.now();
  const actions = await (side === 'ours'
    ? proveOurs(proverOf(poolSizeFor(navigator.hardwareConcurrency)), request)
    : Promise.all(request.plan.actions.map((_, index) => inOwnWorker(index))));
  const transaction = await assembleTransaction({ ...request, actions, authorization });
  return { ms: performance.now() - start, built: transaction.toBinary() };
}
