// The engine syncs and proves, away from the thread that answers calls. It outlives that thread.
import { parseViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { GloamError } from '@gloam/protocol/errors';
import { openWalletDatabase } from '@gloam/storage/wallet-database';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { TransactionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { createNodeClient } from '../node/client.ts';
import type { Prover } from '../prover/prover.ts';
import type { SyncStatus } from '../sync/status.ts';
import { runSync, type TrialDecrypt } from '../sync/sync.ts';
import type { FromEngine, ToEngine, WalletConfig } from './messages.ts';

interface Workers {
  prover: Prover;
  trialDecrypt: TrialDecrypt;
}

async function syncWallet(
  config: WalletConfig,
  options: { trialDecrypt: TrialDecrypt; onStatus: (status: SyncStatus) => void; signal: AbortSignal },
): Promise<void> {
  const { chainId, birthday } = config;
  const viewingKey = parseViewingKey(new FullViewingKey({ inner: config.fullViewingKey }));
  const database = await openWalletDatabase(config.databaseKey, chainId);
  const start = birthday?.createdHere ? 'frontier' : 'genesis';
  const node = createNodeClient(config.nodeUrl);
  try {
    await runSync({ node, database, chainId, viewingKey, birthday: birthday?.height, start, ...options });
  } finally {
    database.close();
  }
}

/** Gives a function that takes a client's port. Each client replaces the one before, whose proofs are cancelled. */
export function createEngine({ prover, trialDecrypt }: Workers): (port: MessagePort) => void {
  let client: { port: MessagePort; proofs: Map<number, AbortController> } | undefined;
  let syncing: { config: string; controller: AbortController; ended: Promise<void>; status?: SyncStatus } | undefined;

  function sync(config: WalletConfig): void {
    const onStatus = (status: SyncStatus): void => {
      if (syncing) syncing.status = status;
      client?.port.postMessage({ type: 'status', status } satisfies FromEngine);
    };
    if (syncing?.config === JSON.stringify(config)) return syncing.status && onStatus(syncing.status);

    const controller = new AbortController();
    const run = (): Promise<void> =>
      syncWallet(config, { trialDecrypt, onStatus, signal: controller.signal }).catch((error: unknown) => {
        if (controller.signal.aborted || !syncing) return;
        const message = error instanceof GloamError ? error.message : "Gloam cannot open this wallet's database.";
        onStatus({ state: 'storage_failed', message, rootCheck: 'pending' });
        // The next client to ask tries again.
        syncing.config = '';
      });
    syncing?.controller.abort();
    // There is one writer at a time, so the next starts only when the last one's writes have landed.
    syncing = { config: JSON.stringify(config), controller, ended: syncing?.ended.then(run) ?? run() };
  }

  async function prove(
    job: Extract<ToEngine, { type: 'prove' }>,
    port: MessagePort,
    signal: AbortSignal,
  ): Promise<void> {
    const { id } = job;
    const reply = (message: FromEngine): void => port.postMessage(message);
    try {
      const { actions, usedFallback } = await prover.proveActions(
        {
          plan: TransactionPlan.fromBinary(job.plan),
          witness: WitnessData.fromBinary(job.witness),
          fullViewingKey: FullViewingKey.fromBinary(job.fullViewingKey),
        },
        { signal, onProgress: fraction => reply({ type: 'progress', id, fraction }) },
      );
      reply({ type: 'proved', id, actions: actions.map(action => action.toBinary()), usedFallback });
    } catch (error) {
      const code = error instanceof GloamError ? error.code : 'internal';
      reply({ type: 'failed', id, code, message: `Proving failed, and nothing was sent: ${(error as Error).message}` });
    }
  }

  return port => {
    client?.port.close();
    client?.proofs.forEach(controller => controller.abort());
    const { proofs } = (client = { port, proofs: new Map<number, AbortController>() });
    port.onmessage = ({ data }: MessageEvent<ToEngine>) => {
      if (data.type === 'sync') return sync(data.config);
      if (data.type === 'cancel') return proofs.get(data.id)?.abort();
      const controller = new AbortController();
      proofs.set(data.id, controller);
      void prove(data, port, controller.signal).finally(() => proofs.delete(data.id));
    };
  };
}
