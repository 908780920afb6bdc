// The work that goes on for one wallet with no page open: syncing it, claiming its swaps, and seeing its broadcasts through.
import { GloamError } from '@gloam/protocol/errors';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { keepSending } from '../broadcast/pending.ts';
import { createClaims } from '../claims/claims.ts';
import type { Prover } from '../prover/prover.ts';
import { sleep } from '../sync/context.ts';
import type { SyncStatus } from '../sync/status.ts';
import { runSync, type TrialDecrypt } from '../sync/sync.ts';
import { openWallet, type Wallet } from '../wallet/wallet.ts';
import type { WalletConfig } from './messages.ts';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 16_000;

export interface Workers {
  prover: Prover;
  trialDecrypt: TrialDecrypt;
}

export interface Tended {
  status: () => SyncStatus | undefined;
  claimTransaction: (commitment: Uint8Array) => Promise<Transaction>;
  /** Whether `stop` has been called. */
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

  const status = (): SyncStatus | undefined => latest;
  function onStatus(next: SyncStatus): void {
    if (signal.aborted) return;
    options.onStatus((latest = next));
    listeners.forEach(listener => listener());
  }
  const claimTransaction = async (commitment: Uint8Array): Promise<Transaction> =>
    (await opened).claims.transactionFor(commitment);

  async function open(): Promise<Wallet> {
    for (let failures = 0; ; failures++) {
      try {
        return await openWallet(config, {
          status,
          onStatus: listener => (listeners.add(listener), () => listeners.delete(listener)),
          proveActions: (request, options) => prover.proveActions(request, options),
          claimTransaction,
        });
      } catch (error) {
        const message =
          error instanceof GloamError ? error.message : "Gloam cannot open this wallet's database, and will try again.";
        onStatus({ state: 'storage_failed', message, rootCheck: 'pending' });
        await sleep(Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS), signal);
      }
    }
  }

  const opened = Promise.resolve(after)
    .then(open)
    .then(wallet => ({ wallet, claims: createClaims({ wallet, signal }) }));

  async function run(): Promise<void> {
    const { wallet, claims } = await opened;
    const { node, database, chainId, viewingKey } = wallet;
    const [birthday, start] = [config.birthday?.height, config.birthday?.createdHere ? 'frontier' : 'genesis'] as const;
    await Promise.all([
      runSync({ node, database, chainId, viewingKey, birthday, start, trialDecrypt, onStatus, signal }),
      claims.keepClaiming(),
      keepSending({ wallet, signal }),
    ]);
    database.close();
  }

  // It rejects only when it is stopped before the database has opened.
  const ended = run().catch(() => undefined);

  return {
    status,
    claimTransaction,
    hasEnded: () => signal.aborted,
    stop: () => (controller.abort(), ended),
  };
}
