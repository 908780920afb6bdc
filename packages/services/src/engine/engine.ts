// The engine syncs, proves and claims swaps, away from the thread that answers calls. It outlives that thread.
import { GloamError } from '@gloam/protocol/errors';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { TransactionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SyncStatus } from '../sync/status.ts';
import type { FromEngine, ToEngine, WalletConfig } from './messages.ts';
import { tendWallet, type Tended, type Workers } from './tend.ts';

type Job = Extract<ToEngine, { type: 'prove' | 'claim' | 'stop' }>;

/** Gives a function that takes a client's port. Each client replaces the one before, whose proofs are cancelled. */
export function createEngine(workers: Workers): (port: MessagePort) => void {
  let client: { port: MessagePort; jobs: Map<number, AbortController> } | undefined;
  let current: { config: string; tended: Tended } | undefined;

  function sync(config: WalletConfig): void {
    const onStatus = (status?: SyncStatus): void =>
      status && client?.port.postMessage({ type: 'status', status } satisfies FromEngine);
    if (current?.config === JSON.stringify(config) && !current.tended.hasEnded())
      return onStatus(current.tended.status());
    // There is one writer at a time, so the next starts only when the last one's writes have landed.
    const after = current?.tended.stop();
    current = { config: JSON.stringify(config), tended: tendWallet(config, { ...workers, after, onStatus }) };
  }

  async function perform(job: Job, port: MessagePort, signal: AbortSignal): Promise<FromEngine> {
    const { id } = job;
    if (job.type === 'stop') {
      await current?.tended.stop();
      return { type: 'stopped', id };
    }
    if (job.type === 'claim') {
      if (!current) throw new GloamError('failed_precondition', 'No wallet is open.');
      return { type: 'claimed', id, transaction: (await current.tended.claimTransaction(job.commitment)).toBinary() };
    }
    const { actions, usedFallback } = await workers.prover.proveActions(
      {
        plan: TransactionPlan.fromBinary(job.plan),
        witness: WitnessData.fromBinary(job.witness),
        fullViewingKey: FullViewingKey.fromBinary(job.fullViewingKey),
      },
      { signal, onProgress: fraction => port.postMessage({ type: 'progress', id, fraction } satisfies FromEngine) },
    );
    return { type: 'proved', id, actions: actions.map(action => action.toBinary()), usedFallback };
  }

  const failure = (id: number, error: unknown): FromEngine =>
    error instanceof GloamError && error.code !== 'internal'
      ? { type: 'failed', id, code: error.code, message: error.message }
      : { type: 'failed', id, code: 'internal', message: `Proving failed: ${(error as Error).message}` };

  return port => {
    client?.port.close();
    client?.jobs.forEach(controller => controller.abort());
    const { jobs } = (client = { port, jobs: new Map<number, AbortController>() });
    port.onmessage = async ({ data }: MessageEvent<ToEngine>) => {
      if (data.type === 'sync') return sync(data.config);
      if (data.type === 'cancel') return jobs.get(data.id)?.abort();
      const controller = new AbortController();
      jobs.set(data.id, controller);
      port.postMessage(await perform(data, port, controller.signal).catch((error: unknown) => failure(data.id, error)));
      jobs.delete(data.id);
    };
  };
}
