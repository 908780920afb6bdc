// The core for an app that only views, such as the daemon. It has no keyring, password, lock, sites or approvals.
import type { Transport } from '@connectrpc/connect';
import { createListeners } from '@gloam/protocol';
import { bundledRegistry, type Naming } from '@gloam/protocol/registry';
import { createServices, FULL_GRANT, type Host } from '@gloam/services';
import type { Databases } from '@gloam/storage';
import type { SyncStatus } from '@gloam/sync';
import { connectEngine } from './engine/client.ts';
import type { SyncChoice } from './engine/methods.ts';
import { ViewOnly } from './keyring/signers.ts';
import { failOverWhenNeeded } from './open/failover.ts';
import { createOpenWallets } from './open/open-wallets.ts';
import type { Workers } from './platform.ts';
import type { Viewing, ViewingSource } from './viewing.ts';

export interface ViewOnlyOptions {
  viewing: Viewing;
  databases: Databases;
  workers: Workers;
  now: () => number;
}

export interface ViewOnlyWallet {
  /** Whoever can call these sees the whole wallet. */
  services: Transport;
  status(): SyncStatus | undefined;
  /** Returns a function that unsubscribes. */
  onStatus(listener: () => void): () => void;
  decide(choice: SyncChoice): Promise<void>;
  /** Resolves once the engine has closed the wallet's database. */
  close(): Promise<void>;
}

const ORIGIN = 'gloam://view-only';

export function createViewOnlyWallet({ viewing, databases, workers, now }: ViewOnlyOptions): ViewOnlyWallet {
  const changes = createListeners();
  let current: Viewing | undefined = viewing;
  const source: ViewingSource = {
    read: () => Promise.resolve(current),
    onChange: changes.add,
    switchNode(_, nodeUrl) {
      current &&= { ...current, nodeUrl };
      changes.emit();
      return Promise.resolve();
    },
  };

  const engine = connectEngine(workers);
  const naming: Naming = { registry: bundledRegistry(viewing.chainId), labels: [] };
  const wallets = createOpenWallets({
    source,
    engine,
    databases,
    now,
    requireUnlocked: () => Promise.resolve(),
    registryOf: () => Promise.resolve(naming.registry),
    naming: () => Promise.resolve(naming),
  });
  failOverWhenNeeded(source, engine, wallets);

  const refuse = (): Promise<never> => Promise.reject(new ViewOnly());
  const neverHappens = () => () => undefined;
  const host: Host = {
    wallet: () => wallets.active(),
    isUnlocked: () => Promise.resolve(true),
    offerUnlock: () => Promise.resolve(),
    grantOf: () => Promise.resolve(FULL_GRANT),
    onLock: neverHappens,
    onGrantChange: neverHappens,
    requireSigner: refuse,
    approve: refuse,
    confirm: refuse,
  };

  return {
    services: createServices(host, ORIGIN),
    status: () => wallets.status(),
    onStatus: engine.onStatus,
    decide: choice => wallets.decide(viewing.id, choice),
    close() {
      current = undefined;
      return wallets.settled();
    },
  };
}
