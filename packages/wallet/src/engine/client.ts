// The wallet's handle on the engine. If the engine dies, its open jobs fail and another takes over.
import type { ProofOptions } from '@gloam/crypto-wasm/proving';
import { createQueue, NodeError, type Queue } from '@gloam/node';
import { createListeners, GloamError, sleep } from '@gloam/protocol';
import { encodeEvent, errorOf, InDoubt, type WalletEngine } from '@gloam/services';
import type { SyncStatus } from '@gloam/sync';
import { Action, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Workers } from '../platform.ts';
import type { SyncChoice, EngineConfig, FromEngine, EngineMethods, Reply, Request, ToEngine } from './messages.ts';

const RESTART_DELAY_MS = 1000;
const MAX_RESTARTS = 10;

class EngineStopped extends GloamError {
  constructor() {
    super('unavailable', "Gloam's engine stopped, and is starting again.");
  }
}

export interface Engine {
  /** Says which wallets to run. It resolves once the engine has closed every other's database. */
  configure(config: EngineConfig | undefined): Promise<void>;
  decide(handle: string, decision: SyncChoice): Promise<void>;
  /** Undefined until the engine has answered. */
  status(handle: string): SyncStatus | undefined;
  /** Returns a function that stops the calls. */
  onStatus: (listener: () => void) => () => void;
  onNews: (listener: () => void) => () => void;
  takeNews(): Promise<ReturnType<EngineMethods['takeNews']>>;
  /** The queue that every thread's requests to this node wait in. */
  queueFor(url: string): Queue;
  of(handle: string): WalletEngine;
}

export function connectEngine(workers: Workers): Engine {
  const statusChanges = createListeners();
  const news = createListeners();
  const statuses = new Map<string, SyncStatus>();
  const jobs = new Map<number, (reply: Reply | EngineStopped) => void>();
  let port: MessagePort | undefined;
  let config: EngineConfig | undefined;
  let isAnswering = false;
  let nextId = 0;

  function onLost(): void {
    port?.close();
    port = undefined;
    isAnswering = false;
    const stopped = new EngineStopped();
    for (const job of [...jobs.values()]) job(stopped);
    for (const { handle } of config?.wallets ?? [])
      statuses.set(handle, { state: 'failed', message: stopped.message, rootCheck: 'pending' });
    statusChanges.tell();
    setTimeout(() => {
      if (config && !port) open();
    }, RESTART_DELAY_MS);
  }

  function open(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }: MessageEvent<FromEngine>) => {
      isAnswering = true;
      if ('id' in data) return jobs.get(data.id)?.(data);
      if ('hasNews' in data) return news.tell();
      statuses.set(data.handle, data.status);
      statusChanges.tell();
    };
    workers.attach(port2).catch(console.error).then(onLost, onLost);
    port1.postMessage({ id: nextId++, job: 'configure', request: { config } } satisfies ToEngine);
    port = port1;
    return port;
  }

  /** The engine hears of an abort even after the job has ended, since it keeps proofs until then. */
  function run<Name extends keyof EngineMethods>(
    job: Name,
    request: Request<Name>,
    { signal, onProgress }: ProofOptions = {},
  ): Promise<ReturnType<EngineMethods[Name]>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const id = nextId++;
      const engine = port ?? open();
      function cancel(): void {
        jobs.delete(id);
        engine.postMessage({ id, cancel: true } satisfies ToEngine);
        reject(signal?.reason as Error);
      }
      signal?.addEventListener('abort', cancel, { once: true });
      jobs.set(id, reply => {
        if ('fraction' in reply) return onProgress?.(reply.fraction);
        jobs.delete(id);
        if (job !== 'prove') signal?.removeEventListener('abort', cancel);
        if ('result' in reply) resolve(reply.result as ReturnType<EngineMethods[Name]>);
        else reject('problem' in reply ? errorOf(reply.problem) : reply);
      });
      engine.postMessage({ id, job, request } satisfies ToEngine);
    });
  }

  /** For a job that does no harm twice. An engine that died may have done it, so that is no reason to report a failure. */
  async function runWithRetries<Name extends keyof EngineMethods>(
    job: Name,
    request: Request<Name>,
  ): Promise<ReturnType<EngineMethods[Name]>> {
    for (let restarts = 0; ; restarts++) {
      try {
        return await run(job, request);
      } catch (error) {
        if (!(error instanceof EngineStopped)) throw error;
        if (restarts === MAX_RESTARTS) throw job === 'dispatch' ? new InDoubt(error.message) : error;
        await sleep(RESTART_DELAY_MS);
      }
    }
  }

  /** While no engine is at work there is nobody to share the line with, and a request need not wait for one. */
  function queueFor(url: string): Queue {
    const local = createQueue();
    const shared = new WeakSet<object>();
    return {
      async enter(place, signal) {
        const ticket = isAnswering && (await run('enter', { url, place }, { signal }).catch(() => undefined));
        if (!ticket) return local.enter(place, signal);
        if (typeof ticket === 'string') throw new NodeError('limited', ticket);
        shared.add(ticket);
        return ticket;
      },
      leave(ticket, refusal) {
        if (!shared.has(ticket)) local.leave(ticket, refusal);
        else if (port) run('leave', { url, ticket, refusal }).catch(() => undefined);
      },
    };
  }

  return {
    queueFor,
    async configure(next) {
      config = next;
      statuses.clear();
      statusChanges.tell();
      // An engine that dies has closed its databases too.
      if (config || port) await run('configure', { config }).catch(() => undefined);
    },
    decide: (handle, decision) => runWithRetries('decide', { handle, decision }),
    status: handle => statuses.get(handle),
    onStatus: statusChanges.add,
    onNews: news.add,
    takeNews: () => run('takeNews', {}),
    of: handle => ({
      async prove(plan, options) {
        const { witness, actions, usedFallback } = await run('prove', { handle, plan: plan.toBinary() }, options);
        return {
          witness: WitnessData.fromBinary(witness),
          actions: actions.map(action => Action.fromBinary(action)),
          usedFallback,
        };
      },
      prepare: spends => run('prepare', { handle, spends: spends.toBinary() }),
      dispatch: (id, event) => runWithRetries('dispatch', { handle, id, event: encodeEvent(event) }),
      claim: commitment => runWithRetries('claim', { handle, commitment }),
    }),
  };
}
