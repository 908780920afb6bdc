// Keeps the engine on the wallets that the session names, and opens them for the services.
import { createNodeClient, type NodeClient, type ProbedNode, probeNode } from '@gloam/node';
import { deferred, GloamError, type NodeAddress } from '@gloam/protocol';
import type { Naming } from '@gloam/protocol/registry';
import { openWallet, type OpenWallet } from '@gloam/services';
import { type Databases, isOffline, openWalletDatabase } from '@gloam/storage';
import type { SyncStatus } from '@gloam/sync';
import { base64 } from '@scure/base';
import { Mutex } from 'async-mutex';
import type { Engine } from '../engine/client.ts';
import type { SyncChoice, EngineConfig, WalletConfig } from '../engine/messages.ts';
import { type Keyring, Locked } from '../keyring/keyring.ts';
import { nodeInUse, type Session, type Viewing } from '../keyring/session.ts';
import type { RegistryKeeper } from '../registry/keeper.ts';

export interface OpenWallets {
  /** Rejects while the wallet is locked, unless it is asked for `evenIfLocked`. It is the same across changes of node. */
  active: (options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** As `active`, for the wallet with this id if one is given. */
  open: (id: string | undefined, options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** The active wallet's. */
  status(): SyncStatus | undefined;
  /** Resolves once the engine has caught up with the session, and no thread has a removed wallet's database open. */
  settled(): Promise<void>;
  decide(walletId: string, decision: SyncChoice): Promise<void>;
  /** Asks a node which chain it serves, through the same queue as every other request to it. */
  probe(node: NodeAddress): Promise<ProbedNode>;
}

interface Options {
  keyring: Keyring;
  session: Session;
  engine: Engine;
  databases: Databases;
  registry: RegistryKeeper;
  naming: (chainId: string) => Promise<Naming>;
  now: () => number;
}

const handleOf = (id: string, { chainId }: Viewing): string => `${id} ${chainId}`;

export function createOpenWallets({
  keyring,
  session,
  engine,
  databases,
  registry,
  naming,
  now,
}: Options): OpenWallets {
  const mutex = new Mutex();
  const opened = new Map<string, { wallet: Promise<OpenWallet>; closing: AbortController }>();
  let current: { identity: string; config?: EngineConfig; node?: NodeClient; configured: Promise<void> } | undefined;
  let seen: { viewing?: Viewing; registry?: unknown } | undefined;

  async function configOf(viewing: Viewing): Promise<EngineConfig> {
    const listed = await registry.of(viewing.chainId);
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
    const viewing = await session.viewing();
    const listed = viewing && (await registry.of(viewing.chainId));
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
  const followSession = (): Promise<Viewing | undefined> => mutex.runExclusive(follow);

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
    const entry = { wallet: deferred(open(config, viewing.chainId, closing.signal)), closing };
    entry.wallet.catch(() => opened.get(handle) === entry && opened.delete(handle));
    return opened.set(handle, entry).get(handle)!;
  }

  // Sync runs whenever the viewing keys are at hand, locked or not. A failure is reported to whoever next asks.
  const start = (): void => void followSession().catch(() => undefined);
  void mutex.runExclusive(() => keyring.resume().catch(() => undefined));
  session.onChange('viewing', start);
  start();

  const openById: OpenWallets['open'] = async (id, { evenIfLocked = false } = {}) => {
    if (!evenIfLocked) await keyring.requireUnlocked();
    const wallet = await (await mutex.runExclusive(() => openOne(id))).wallet;
    if (!evenIfLocked) await keyring.requireUnlocked();
    return wallet;
  };

  return {
    active: options => openById(undefined, options),
    open: openById,
    status: () => seen?.viewing && engine.status(handleOf(seen.viewing.id, seen.viewing)),
    settled: () => followSession().then(() => current?.configured),
    async decide(walletId, decision) {
      const viewing = await followSession();
      if (viewing) await engine.decide(handleOf(walletId, viewing), decision);
    },
    probe: node => probeNode(createNodeClient(node, engine.queueFor(node.url)), now),
  };
}
