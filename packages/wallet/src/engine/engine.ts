// The engine's end of its channel. The engine outlives its client, the service worker, which may stop at any time.
import { loadOfficial } from '@gloam/crypto-wasm';
import { createQueue, type Queue } from '@gloam/node';
import { createListeners, logFailure } from '@gloam/protocol';
import { decodeEvent, type News } from '@gloam/services';
import { pipeOver } from '../channel/frames.ts';
import { serveMethods, untilCancelled } from '../channel/server.ts';
import type { EngineMethods, EngineUpdate } from './methods.ts';
import { type EngineParts, runWallets } from './wallets.ts';

/** The daemon never takes its news. */
const MAX_UNTAKEN_NEWS = 999;

/** Returns a function that takes the port of a new client, and drops the previous client. */
export function createEngine(parts: EngineParts): (port: MessagePort) => void {
  const updates = createListeners<[EngineUpdate]>();
  /** By the node's URL. The client's requests wait in these queues too. */
  const queues = new Map<string, Queue>();
  let untaken: (News & { handle: string })[] = [];

  function queueFor(url: string): Queue {
    const queue = queues.get(url) ?? createQueue();
    queues.set(url, queue);
    return queue;
  }

  const wallets = runWallets({
    ...parts,
    queueFor,
    onStatus: (handle, status) => updates.emit({ handle, status }),
    onNews(handle, news) {
      untaken = [...untaken, ...news.map(each => ({ ...each, handle }))].slice(-MAX_UNTAKEN_NEWS);
      updates.emit({ hasNews: true });
      parts.wake?.();
    },
  });

  const methods: EngineMethods = {
    watch: (_, { signal, onUpdate }) => untilCancelled(signal, updates.add(onUpdate)),
    takeNews: () => untaken.splice(0),
    configure: ({ config }) => wallets.configure(config),
    decide: ({ handle, choice }) => wallets.decide(handle, choice),
    async prove({ handle, plan }, { signal, onUpdate }) {
      // The module that assembles a transaction loads while the user reads the approval.
      loadOfficial().catch(logFailure('Could not load the official module'));
      const engine = await wallets.engineOf(handle);
      onUpdate({ proved: await engine.prove(plan, { signal, onProgress: fraction => onUpdate({ fraction }) }) });
      await untilCancelled(signal);
    },
    prepare: async ({ handle, spends }) => (await wallets.engineOf(handle)).prepare(spends),
    dispatch: async ({ handle, id, event }) => (await wallets.engineOf(handle)).dispatch(id, decodeEvent(event)),
    claim: async ({ handle, commitment }) => (await wallets.engineOf(handle)).claim(commitment),
    enter: ({ url, place }, { signal }) =>
      queueFor(url)
        .enter(place, signal)
        .catch((error: Error) => error.message),
    leave: ({ url, ticket, refusal }) => queueFor(url).leave(ticket, refusal),
  };

  let dropClient: (() => void) | undefined;
  return port => {
    dropClient?.();
    const cancelCalls = serveMethods(pipeOver(port), methods);
    dropClient = () => {
      port.close();
      cancelCalls();
    };
  };
}
