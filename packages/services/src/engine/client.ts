import { GloamError } from '@gloam/protocol/errors';
import { Action, Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ProofOptions, Prover } from '../prover/prover.ts';
import type { SyncStatus } from '../sync/status.ts';
import type { FromEngine, ToEngine, WalletConfig } from './messages.ts';

const RESTART_DELAY_MS = 1000;

export interface Engine {
  /** Starts syncing this wallet, unless the engine is already at it. */
  sync(config: WalletConfig): void;
  /** Stops the sync, and resolves once the engine has closed its database. */
  stop(): Promise<void>;
  /** Undefined until the engine has answered. */
  status(): SyncStatus | undefined;
  /** Returns a function that stops the calls. */
  onStatus(listener: () => void): () => void;
  proveActions: Prover['proveActions'];
  /** The one transaction that claims a swap of the wallet's, whether or not it has been sent yet. */
  claimTransaction(commitment: Uint8Array, signal: AbortSignal): Promise<Transaction>;
}

/** Gives the engine the other end of `port`, starting it if need be. The promise settles when the engine is gone. */
export type Attach = (port: MessagePort) => Promise<void>;

type Reply = Exclude<FromEngine, { type: 'status' }>;

/** The services' handle on the engine. If the engine dies, its proofs fail and another takes over the sync. */
export function connectEngine(attach: Attach): Engine {
  const listeners = new Set<() => void>();
  const jobs = new Map<number, (reply: Reply) => void>();
  let port: MessagePort | undefined;
  let config: WalletConfig | undefined;
  let status: SyncStatus | undefined;
  let nextId = 0;

  function setStatus(next: SyncStatus | undefined): void {
    status = next;
    listeners.forEach(listener => listener());
  }

  function onLost(): void {
    port?.close();
    port = undefined;
    const message = "Gloam's engine stopped, and is starting again.";
    for (const [id, job] of jobs) job({ type: 'failed', id, code: 'unavailable', message });
    if (config) setStatus({ state: 'failed', message, rootCheck: 'pending' });
    setTimeout(() => config && !port && open(), RESTART_DELAY_MS);
  }

  function open(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }: MessageEvent<FromEngine>) =>
      data.type === 'status' ? config && setStatus(data.status) : jobs.get(data.id)?.(data);
    attach(port2).catch(console.error).then(onLost, onLost);
    if (config) port1.postMessage({ type: 'sync', config } satisfies ToEngine);
    return (port = port1);
  }

  const send = (message: ToEngine): void => (port ?? open()).postMessage(message);

  function run<Done extends Reply['type']>(
    job: Extract<ToEngine, { id: number }>,
    { signal, onProgress }: ProofOptions = {},
  ): Promise<Extract<Reply, { type: Done }>> {
    const { id } = job;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const cancel = (): void => {
        if (jobs.delete(id)) send({ type: 'cancel', id });
        reject(signal?.reason as Error);
      };
      signal?.addEventListener('abort', cancel, { once: true });
      jobs.set(id, reply => {
        if (reply.type === 'progress') return onProgress?.(reply.fraction);
        jobs.delete(id);
        if (reply.type === 'failed') reject(new GloamError(reply.code, reply.message));
        else resolve(reply as Extract<Reply, { type: Done }>);
      });
      send(job);
    });
  }

  return {
    sync(next) {
      config = next;
      setStatus(undefined);
      if (port) send({ type: 'sync', config });
      else open();
    },
    async stop() {
      config = undefined;
      setStatus(undefined);
      // An engine that dies has closed its database too.
      await run<'stopped'>({ type: 'stop', id: nextId++ }).catch(() => undefined);
    },
    status: () => status,
    onStatus(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    async proveActions({ plan, witness, fullViewingKey }, options) {
      const bytes = { plan: plan.toBinary(), witness: witness.toBinary(), fullViewingKey: fullViewingKey.toBinary() };
      const { actions, usedFallback } = await run<'proved'>({ type: 'prove', id: nextId++, ...bytes }, options);
      return { actions: actions.map(action => Action.fromBinary(action)), usedFallback };
    },
    async claimTransaction(commitment, signal) {
      const { transaction } = await run<'claimed'>({ type: 'claim', id: nextId++, commitment }, { signal });
      return Transaction.fromBinary(transaction);
    },
  };
}
