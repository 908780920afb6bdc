// The work that goes on for one wallet with no page open: syncing it, and claiming its swaps.
import { GloamError } from '@gloam/protocol/errors';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { createClaims } from '../claims/claims.ts';
import type { Prover } from '../prover/prover.ts';
import type { SyncStatus } from '../sync/status.ts';
import { runSync, type TrialDecrypt } from '../sync/sync.ts';
import { openWallet } from '../wallet/wallet.ts';
import type { WalletConfig } from './messages.ts';

export interface Workers {
  prover: Prover;
  trialDecrypt: TrialDecrypt;
}

export interface Tended {
  status: () => SyncStatus | undefined;
  claimTransaction: (commitment: Uint8Array) => Promise<Transaction>;
  /** Only after `stop`, or if the database would not open. */
  hasEnded: () => boolean;
  /** Resolves once the last write has landed. */
  stop: () => Promise<void>;
}

interface Options extends Workers {
  /** Nothing starts before this resolves. */
  after?: Promise<void>;
  onStatus: (status: SyncStatus) => void;
}

export function tendWallet(config: WalletConfig, { prover, trialDecrypt, after, ...options }: Options): Tended {
  const controller = new AbortController();
  const { signal } = controller;
  const listeners = new Set<() => void>();
  let latest: SyncStatus | undefined;
  let hasEnded = false;

  const status = (): SyncStatus | undefined => latest;
  function onStatus(next: SyncStatus): void {
    if (signal.aborted) return;
    options.onStatus((latest = next));
    listeners.forEach(listener => listener());
  }
  const claimTransaction = async (commitment: Uint8Array): Promise<Transaction> =>
    (await opened).claims.transactionFor(commitment);

  const opened = Promise.resolve(after).then(async () => {
    const wallet = await openWallet(config, {
      status,
      onStatus: listener => (listeners.add(listener), () => listeners.delete(listener)),
      proveActions: (request, options) => prover.proveActions(request, options),
      claimTransaction,
    });
    return { wallet, claims: createClaims({ wallet, signal }) };
  });

  async function run(): Promise<void> {
    const { wallet, claims } = await opened;
    const { node, database, chainId, viewingKey } = wallet;
    const [birthday, start] = [config.birthday?.height, config.birthday?.createdHere ? 'frontier' : 'genesis'] as const;
    await Promise.all([
      runSync({ node, database, chainId, viewingKey, birthday, start, trialDecrypt, onStatus, signal }),
      claims.keepClaiming(),
    ]);
    database.close();
  }

  const ended = run()
    .catch((error: unknown) => {
      const message = error instanceof GloamError ? error.message : "Gloam cannot open this wallet's database.";
      onStatus({ state: 'storage_failed', message, rootCheck: 'pending' });
    })
    .finally(() => (hasEnded = true));

  return {
    status,
    claimTransaction,
    hasEnded: () => hasEnded || signal.aborted,
    stop: () => (controller.abort(), ended),
  };
}
