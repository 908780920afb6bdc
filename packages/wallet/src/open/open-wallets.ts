// Keeps the engine on the wallets that a `ViewingSource` names, and opens them for the services.
import { createNodeClient, type NodeClient, type ProbedNode, probeNode } from '@gloam/node';
import { markHandled, GloamError, logFailure, type NodeAddress } from '@gloam/protocol';
import type { Naming } from '@gloam/protocol/registry';
import { openWallet, type OpenWallet } from '@gloam/services';
import { type Databases, isOffline, openWalletDatabase } from '@gloam/storage';
import type { SyncStatus } from '@gloam/sync';
import { base64 } from '@scure/base';
import { Mutex } from 'async-mutex';
import type { Engine } from '../engine/client.ts';
import type { SyncChoice, EngineConfig, WalletConfig } from '../engine/methods.ts';
import { Locked } from '../locked.ts';
import { nodeInUse, type Viewing, type ViewingSource } from '../viewing.ts';

export interface OpenWallets {
  /**
   * The active wallet. Rejects while it is locked, unless `evenIfLocked` is set. A change of node keeps the same
   * object.
   */
  active: (options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** Like `active`, for the wallet with this id if one is given. */
  open: (id: string | undefined, options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** The active wallet's sync status. */
  status(): SyncStatus | undefined;
  /** Resolves once the engine has caught up with the source, and no thread has a removed wallet's database open. */
  settled(): Promise<void>;
  decide(walletId: string, choice: SyncChoice): Promise<void>;
  /** Asks a node which chain it serves, through the same queue as every other request to it. */
  probe(node: NodeAddress): Promise<ProbedNode>;
}

interface Options {
  source: ViewingSource;
  /** No wallet is opened before this has resolved. */
  ready?: Promise<void>;
  requireUnlocked: () => Promise<void>;
  engine: Engine;
  databases: Databases;
  registryOf: (chainId: string) => Promise<Naming['registry']>;
  naming: (chainId: string) => Promise<Naming>;
  now: () => number;
}

const handleOf = (id: string, { chainId }: Viewing): string => `${id} ${chainId}`;

export function createOpenWallets({
  source,
  ready,
  requireUnlocked,
  engine,
  databases,
  registryOf,
  naming,
  now,
}: Options): OpenWallets {
  const mutex = new Mutex();
  const opened = new Map<string, { wallet: Promise<OpenWallet>; closing: AbortController }>();
  let current: { identity: string; config?: EngineConfig; node?: NodeClient; configured: Promise<void> } | undefined;
  let seen: { viewing?: Viewing; registry?: unknown } | undefined;

  async function configOf(viewing: Viewing): Promise<EngineConfig> {
    const listed = await registryOf(viewing.chainId);
    return {
      node: nodeInUse(viewing),
      spares: viewing.nodes.filter(({ url }) => url !== viewing.nodeUrl),
      registry: listed?.source === 'signed' ? listed : undefined,
      chainId: viewing.chainId,
      wallets: viewing.wallets.map(({ id, fullViewingKey, databaseKey, birthday }) => ({
        handle: handleOf(id, viewing),
        fullViewingKey: base64.decode(fullViewingKey),
        databaseKey: base64.decode(databaseKey),
        birthday,
      })),
    };
  }

  async function follow(): Promise<Viewing | undefined> {
    const viewing = await source.read();
    const listed = viewing && (await registryOf(viewing.chainId));
    if (seen && seen.viewing === viewing && seen.registry === listed) return viewing;
    const config = viewing && !isOffline(nodeInUse(viewing)) ? await configOf(viewing) : undefined;
    seen = { viewing, registry: listed };
    const identity = JSON.stringify({ ...config, registry: config?.registry?.version });
    if (identity === current?.identity) return viewing;

    for (const [handle, { closing }] of [...opened]) {
      if (config?.wallets.some(wallet => wallet.handle === handle)) continue;
      opened.delete(handle);
      closing.abort(new GloamError('unavailable', 'Gloam closed the wallet. Try again.'));
    }
    const node = config ? createNodeClient(config.node, engine.queueFor(config.node.url)) : current?.node;
    current = { identity, config, node, configured: engine.configure(config) };
    return viewing;
  }
  const followSource = (): Promise<Viewing | undefined> => mutex.runExclusive(follow);

  async function open(
    { handle, fullViewingKey, databaseKey }: WalletConfig,
    chainId: string,
    closed: AbortSignal,
  ): Promise<OpenWallet> {
    const database = await openWalletDatabase(databases, databaseKey, chainId);
    if (closed.aborted) database.close();
    closed.addEventListener('abort', () => database.close());
    return openWallet({
      chainId,
      fullViewingKey,
      database,
      closed,
      now,
      node: () => current!.node!,
      engine: engine.of(handle),
      status: () => engine.status(handle),
      onStatus: engine.onStatus,
      naming: () => naming(chainId),
    });
  }

  async function openOne(id: string | undefined): Promise<{ wallet: Promise<OpenWallet> }> {
    const viewing = await follow();
    if (!viewing) throw new Locked();
    if (!current?.config)
      throw new GloamError('failed_precondition', 'This Gloam is an offline signer, and has no node.');
    const handle = handleOf(id ?? viewing.id, viewing);
    const known = opened.get(handle);
    if (known) return known;
    const config = current.config.wallets.find(wallet => wallet.handle === handle);
    const closing = new AbortController();
    if (!config) throw new GloamError('not_found', 'That wallet is no longer in Gloam.');
    const entry = { wallet: markHandled(open(config, viewing.chainId, closing.signal)), closing };
    entry.wallet.catch(() => {
      // The caller gets the error. The next one tries again.
      if (opened.get(handle) === entry) opened.delete(handle);
    });
    opened.set(handle, entry);
    return entry;
  }

  // Sync runs whenever the viewing keys are at hand, locked or not.
  const start = (): void => void followSource().catch(logFailure('Could not start syncing'));
  void mutex.runExclusive(() => ready);
  source.onChange(start);
  start();

  const openById: OpenWallets['open'] = async (id, { evenIfLocked = false } = {}) => {
    if (!evenIfLocked) await requireUnlocked();
    const wallet = await (await mutex.runExclusive(() => openOne(id))).wallet;
    if (!evenIfLocked) await requireUnlocked();
    return wallet;
  };

  return {
    active: options => openById(undefined, options),
    open: openById,
    status: () => seen?.viewing && engine.status(handleOf(seen.viewing.id, seen.viewing)),
    settled: () => followSource().then(() => current?.configured),
    async decide(walletId, choice) {
      const viewing = await followSource();
      if (viewing) await engine.decide(handleOf(walletId, viewing), choice);
    },
    probe: node => probeNode(createNodeClient(node, engine.queueFor(node.url)), now),
  };
}
