// The work that goes on for every wallet with no page open: syncing it, claiming its swaps, and sending what it has signed.
import { createNodeClient, type NodeClient, type Queue } from '@gloam/node';
import { backoff, createListeners, GloamError, logError } from '@gloam/protocol';
import { bundledRegistry, type Naming } from '@gloam/protocol/registry';
import {
  createClaims,
  createPaymentOwner,
  keepEntries,
  type News,
  openWallet,
  type OpenWallet,
  type Prover,
  repairScan,
  shareProofs,
  type WalletEngine,
  watchNews,
  watchUnverified,
} from '@gloam/services';
import { type Databases, openWalletDatabase, type WalletDatabase } from '@gloam/storage';
import { acceptValidators, chooseHistory, proveSpend, runSync, type SyncOptions, type SyncStatus } from '@gloam/sync';
import { Mutex } from 'async-mutex';
import type { SyncChoice, EngineConfig, WalletConfig } from './methods.ts';

const REOPEN_MS = { first: 500, longest: 16_000 };

export interface EngineParts extends Pick<SyncOptions, 'trialDecrypt' | 'timing'> {
  databases: Databases;
  prover: Prover;
  now: () => number;
  /** Called when there is news, to start a client that was stopped for being idle. */
  wake?: () => void;
}

interface Options extends EngineParts {
  queueFor: (url: string) => Queue;
  onStatus: (handle: string, status: SyncStatus) => void;
  onNews: (handle: string, news: News[]) => void;
}

interface Running {
  wallet: OpenWallet;
  database: WalletDatabase;
  /** Resolves once the last write has finished. */
  close(): Promise<void>;
}

export interface RunningWallets {
  configure(config: EngineConfig | undefined): Promise<void>;
  /** Stops sync, stores the choice, and starts sync again. */
  decide(handle: string, choice: SyncChoice): Promise<void>;
  engineOf(handle: string): Promise<WalletEngine>;
}

export function runWallets({
  databases,
  prover,
  now,
  queueFor,
  onStatus,
  onNews,
  ...syncing
}: Options): RunningWallets {
  const mutex = new Mutex();
  const running = new Map<string, Running>();
  const statuses = new Map<string, SyncStatus>();
  const statusChanges = createListeners();
  let config: EngineConfig | undefined;
  let node: NodeClient;
  let naming: Naming;
  let stopSync = (): Promise<void> => Promise.resolve();
  let reopening: ReturnType<typeof setTimeout> | undefined;

  /** The wallets with a transaction whose notes show as spent, and whose outcome has not been proved. */
  const unverified = new Set<string>();

  function publishStatus(handle: string): void {
    const status = statuses.get(handle);
    if (status) onStatus(handle, unverified.has(handle) ? { ...status, isVerified: false } : status);
  }

  function setStatus(handle: string, status: SyncStatus): void {
    statuses.set(handle, status);
    publishStatus(handle);
    statusChanges.emit();
  }

  async function open({ handle, fullViewingKey, databaseKey }: WalletConfig, chainId: string): Promise<Running> {
    const database = await openWalletDatabase(databases, databaseKey, chainId);
    const closing = new AbortController();
    const wallet: OpenWallet = openWallet({
      chainId,
      fullViewingKey,
      database,
      now,
      closed: closing.signal,
      node: () => node,
      naming: () => naming,
      status: () => statuses.get(handle),
      onStatus: statusChanges.add,
      engine: {
        prove: (plan, options) => proofs.prove(plan, options),
        prepare: spends => proofs.prepare(spends),
        dispatch: (id, event) => owner.dispatch(id, event),
        claim: commitment => claims.claim(commitment),
      },
    });
    const proofs = shareProofs(wallet, prover);
    const owner = createPaymentOwner(wallet, database, (asked, nullifier, options) =>
      proveSpend({ ...options, node: asked, chainId, database, now, timing: syncing.timing }, nullifier),
    );
    const claims = createClaims(wallet, owner);
    const ended = Promise.all([
      owner.run(),
      repairScan(wallet, () => {
        // If this fails, the scan still contradicts the proofs, so the rescan is requested again.
        decide(handle, 'rescan').catch((error: unknown) => {
          if (!wallet.closed.aborted) logError('Could not start a rescan to repair the wallet', error);
        });
      }),
      watchUnverified(wallet, hasAny => {
        if (hasAny) unverified.add(handle);
        else unverified.delete(handle);
        publishStatus(handle);
      }),
      claims.run(),
      keepEntries(wallet),
      watchNews(wallet, news => onNews(handle, news)),
    ]);
    return {
      wallet,
      database,
      close: () => {
        closing.abort();
        return ended.then(() => database.close());
      },
    };
  }

  /** Returns whether it opened any wallet. One that fails to open is retried later, and does not block the others. */
  async function openMissing(failures: number): Promise<boolean> {
    const { size } = running;
    for (const wallet of config?.wallets.filter(({ handle }) => !running.has(handle)) ?? []) {
      try {
        running.set(wallet.handle, await open(wallet, config!.chainId));
      } catch (error) {
        logError("Could not open a wallet's database", error);
        const message =
          error instanceof GloamError ? error.message : "Gloam cannot open this wallet's database, and will try again.";
        setStatus(wallet.handle, { state: 'storage_failed', message, rootCheck: 'pending' });
      }
    }
    async function tryAgain(): Promise<void> {
      if (await openMissing(failures + 1)) await stopSync().then(startSync);
    }
    clearTimeout(reopening);
    if (running.size < (config?.wallets.length ?? 0)) {
      reopening = setTimeout(() => void mutex.runExclusive(tryAgain), backoff(REOPEN_MS, failures + 1));
    }
    return running.size > size;
  }

  function startSync(): void {
    if (!config) return;
    const wallets = config.wallets.flatMap(({ handle, birthday }) => {
      const { wallet, database } = running.get(handle) ?? {};
      if (!wallet || !database) return [];
      setStatus(handle, { state: 'connecting', message: 'Connecting to the node.', rootCheck: 'pending' });
      const start = birthday?.createdHere ? ('frontier' as const) : ('genesis' as const);
      return {
        database,
        viewingKey: wallet.viewingKey,
        birthday: birthday?.height,
        start,
        onStatus: setStatus.bind(undefined, handle),
      };
    });
    const controller = new AbortController();
    const ended = runSync({
      ...syncing,
      node,
      spares: config.spares.map(spare => createNodeClient(spare, queueFor(spare.url))),
      chainId: config.chainId,
      registry: naming.registry,
      wallets,
      now,
      signal: controller.signal,
    });
    stopSync = () => {
      controller.abort();
      return ended;
    };
  }

  function store(choice: SyncChoice, database: WalletDatabase): Promise<void> {
    if (choice === 'rescan') return database.forgetChain();
    if ('history' in choice) return chooseHistory(database, choice.history);
    return acceptValidators(
      [...running.values()].map(each => each.database),
      choice.validators,
      now(),
    );
  }

  function runningAt(handle: string): Running {
    const found = running.get(handle);
    if (!found)
      throw new GloamError('unavailable', statuses.get(handle)?.message ?? 'Gloam closed the wallet. Try again.');
    return found;
  }

  const decide: RunningWallets['decide'] = (handle, choice) =>
    mutex.runExclusive(async () => {
      const { database } = runningAt(handle);
      await stopSync();
      await store(choice, database).finally(startSync);
    });

  return {
    configure: next =>
      mutex.runExclusive(async () => {
        if (JSON.stringify(next) === JSON.stringify(config)) return [...statuses.keys()].forEach(publishStatus);
        // Only one sync may write at a time, so the next starts after the previous one's writes have finished.
        await stopSync();
        for (const [handle, each] of [...running]) {
          if (next?.wallets.some(wallet => wallet.handle === handle)) continue;
          await each.close();
          running.delete(handle);
        }
        statuses.clear();
        config = next;
        if (next) node = createNodeClient(next.node, queueFor(next.node.url));
        naming = { registry: next && (next.registry ?? bundledRegistry(next.chainId)), labels: [] };
        await openMissing(0);
        startSync();
      }),

    decide,

    engineOf: handle => mutex.waitForUnlock().then(() => runningAt(handle).wallet.engine),
  };
}
