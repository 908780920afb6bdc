// The engine's end of its port. It outlives any one client.
import { loadOfficial } from '@gloam/crypto-wasm';
import { createQueue, type Queue } from '@gloam/node';
import { decodeEvent, type News, problemOf } from '@gloam/services';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { FromEngine, EngineMethods, Request, ToEngine } from './messages.ts';
import { type EngineParts, runWallets } from './wallets.ts';

type Handler<Name extends keyof EngineMethods> = (
  request: Request<Name>,
  options: { signal: AbortSignal; onProgress: (fraction: number) => void },
) => ReturnType<EngineMethods[Name]> | Promise<ReturnType<EngineMethods[Name]>>;

/** Gives a function that takes the port of a new client, and drops the one before. */
export function createEngine(parts: EngineParts): (port: MessagePort) => void {
  let client: { port: MessagePort; jobs: Map<number, AbortController> } | undefined;

  /** By node. The client's requests wait in these too. */
  const queues = new Map<string, Queue>();
  const queueFor = (url: string): Queue => queues.get(url) ?? queues.set(url, createQueue()).get(url)!;
  const untaken: (News & { handle: string })[] = [];
  const wallets = runWallets({
    ...parts,
    onNews(handle, news) {
      untaken.push(...news.map(each => ({ ...each, handle })));
      client?.port.postMessage({ hasNews: true } satisfies FromEngine);
      parts.wake?.();
    },
    queueFor,
    onStatus: (handle, status) => client?.port.postMessage({ handle, status } satisfies FromEngine),
  });

  const jobs: { [Name in keyof EngineMethods]: Handler<Name> } = {
    takeNews: () => untaken.splice(0),
    configure: ({ config }) => wallets.configure(config),
    decide: ({ handle, decision }) => wallets.decide(handle, decision),
    async prove({ handle, plan }, options) {
      // The module that assembles a transaction loads while the user reads. If it fails to, assembling says so.
      loadOfficial().catch(() => undefined);
      const { witness, actions, usedFallback } = await (
        await wallets.engineOf(handle)
      ).prove(TransactionPlan.fromBinary(plan), options);
      return { witness: witness.toBinary(), actions: actions.map(action => action.toBinary()), usedFallback };
    },
    prepare: async ({ handle, spends }) => (await wallets.engineOf(handle)).prepare(TransactionPlan.fromBinary(spends)),
    dispatch: async ({ handle, id, event }) => (await wallets.engineOf(handle)).dispatch(id, decodeEvent(event)),
    claim: async ({ handle, commitment }) => (await wallets.engineOf(handle)).claim(commitment),
    enter: ({ url, place }, { signal }) =>
      queueFor(url)
        .enter(place, signal)
        .catch((error: Error) => error.message),
    leave: ({ url, ticket, refusal }) => queueFor(url).leave(ticket, refusal),
  };

  return port => {
    client?.port.close();
    client?.jobs.forEach(controller => controller.abort());
    const { jobs: open } = (client = { port, jobs: new Map<number, AbortController>() });
    const reply = (message: FromEngine): void => port.postMessage(message);
    port.onmessage = async ({ data }: MessageEvent<ToEngine>) => {
      const { id } = data;
      if ('cancel' in data) {
        open.get(id)?.abort();
        return void open.delete(id);
      }
      const controller = new AbortController();
      open.set(id, controller);
      try {
        const options = { signal: controller.signal, onProgress: (fraction: number) => reply({ id, fraction }) };
        reply({ id, result: await jobs[data.job](data.request as never, options) });
      } catch (error) {
        reply({ id, problem: problemOf(error) });
      }
      if (data.job !== 'prove') open.delete(id);
    };
  };
}
