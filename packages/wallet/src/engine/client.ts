// The wallet's end of its channel to the engine. If the engine dies, the open calls fail and another engine is started.
import { createQueue, NodeError, type Queue } from '@gloam/node';
import { createListeners, GloamError, logEvent, logFailure, sleep } from '@gloam/protocol';
import { encodeEvent, InDoubt, type WalletEngine } from '@gloam/services';
import type { SyncStatus } from '@gloam/sync';
import { type Call, type Channel, openChannel } from '../channel/client.ts';
import { pipeOver, type ResultOf } from '../channel/frames.ts';
import type { Workers } from '../platform.ts';
import type { EngineConfig, EngineMethods, EngineUpdate, SyncChoice } from './methods.ts';

const RESTART_DELAY_MS = 1000;
const MAX_RESTARTS = 10;

class EngineStopped extends GloamError {
  constructor() {
    super('unavailable', "Gloam's engine stopped, and is starting again.");
  }
}

export interface Engine {
  /** Sets which wallets to run. Resolves once the engine has closed the databases of all others. */
  configure(config: EngineConfig | undefined): Promise<void>;
  decide(handle: string, choice: SyncChoice): Promise<void>;
  /** Undefined until the engine has answered. */
  status(handle: string): SyncStatus | undefined;
  /** Returns a function that unsubscribes. */
  onStatus: (listener: () => void) => () => void;
  onNews: (listener: () => void) => () => void;
  takeNews(): Promise<ResultOf<EngineMethods['takeNews']>>;
  /** The queue that every thread's requests to this node wait in. */
  queueFor(url: string): Queue;
  of(handle: string): WalletEngine;
}

export function connectEngine(workers: Workers): Engine {
  const statusChanges = createListeners();
  const news = createListeners();
  const statuses = new Map<string, SyncStatus>();
  let channel: Channel<EngineMethods> | undefined;
  let config: EngineConfig | undefined;
  let isAnswering = false;

  function onUpdate(update: EngineUpdate): void {
    isAnswering = true;
    if ('hasNews' in update) return news.emit();
    statuses.set(update.handle, update.status);
    statusChanges.emit();
  }

  function onLost(): void {
    logEvent('The engine stopped');
    const stopped = new EngineStopped();
    channel?.close(stopped);
    channel = undefined;
    isAnswering = false;
    for (const { handle } of config?.wallets ?? [])
      statuses.set(handle, { state: 'failed', message: stopped.message, rootCheck: 'pending' });
    statusChanges.emit();
    setTimeout(() => {
      if (config) channel ??= open();
    }, RESTART_DELAY_MS);
  }

  function open(): Channel<EngineMethods> {
    const { port1, port2 } = new MessageChannel();
    const opened = openChannel<EngineMethods>(pipeOver(port1));
    void workers
      .attach(port2)
      .catch(logFailure('Could not start the engine'))
      .then(() => {
        port1.close();
        onLost();
      });
    // This ends only when the engine stops, which `onLost` reports.
    opened.call('watch', {}, { onUpdate }).catch(() => undefined);
    opened.call('configure', { config }).then(() => {
      isAnswering = true;
    }, logFailure('Could not configure the engine'));
    return opened;
  }

  const call: Call<EngineMethods> = (name, request, options) => {
    channel ??= open();
    return channel.call(name, request, options);
  };

  /** For idempotent calls. An engine that died may have done the work, so the call is repeated instead of failing. */
  const callWithRetries: Call<EngineMethods> = async (name, request) => {
    for (let restarts = 0; ; restarts++) {
      try {
        return await call(name, request);
      } catch (error) {
        if (!(error instanceof EngineStopped)) throw error;
        if (restarts === MAX_RESTARTS) throw name === 'dispatch' ? new InDoubt(error.message) : error;
        await sleep(RESTART_DELAY_MS);
      }
    }
  };

  /** While no engine is running, no other thread uses the node, so a request waits in a queue of this thread's. */
  function queueFor(url: string): Queue {
    const local = createQueue();
    const shared = new WeakSet<object>();
    return {
      async enter(place, signal) {
        // If the engine dies meanwhile, the local queue takes over. It also throws for an aborted signal.
        const ticket = isAnswering && (await call('enter', { url, place }, { signal }).catch(() => undefined));
        if (!ticket) return local.enter(place, signal);
        if (typeof ticket === 'string') throw new NodeError('limited', ticket);
        shared.add(ticket);
        return ticket;
      },
      leave(ticket, refusal) {
        if (!shared.has(ticket)) return local.leave(ticket, refusal);
        // If the engine has died, its queue is gone too.
        channel?.call('leave', { url, ticket, refusal }).catch(() => undefined);
      },
    };
  }

  return {
    queueFor,
    async configure(next) {
      config = next;
      statuses.clear();
      statusChanges.emit();
      // An engine that dies has closed its databases too, so the caller can go on.
      if (config || channel) await call('configure', { config }).catch(logFailure('Could not configure the engine'));
    },
    decide: (handle, choice) => callWithRetries('decide', { handle, choice }),
    status: handle => statuses.get(handle),
    onStatus: statusChanges.add,
    onNews: news.add,
    takeNews: () => call('takeNews', {}),
    of: handle => ({
      prove: (plan, { signal, onProgress }) =>
        new Promise((resolve, reject) => {
          call(
            'prove',
            { handle, plan },
            {
              signal,
              onUpdate: update => ('proved' in update ? resolve(update.proved) : onProgress?.(update.fraction)),
            },
          ).catch(reject);
        }),
      prepare: spends => call('prepare', { handle, spends }),
      dispatch: (id, event) => callWithRetries('dispatch', { handle, id, event: encodeEvent(event) }),
      claim: commitment => callWithRetries('claim', { handle, commitment }),
    }),
  };
}
