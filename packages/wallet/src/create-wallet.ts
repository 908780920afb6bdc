import type { Transport } from '@connectrpc/connect';
import { logFailure } from '@gloam/protocol';
import { LIVE_REGISTRY } from '@gloam/protocol/registry';
import { createBookReader, createServices } from '@gloam/services';
import { type Announcer, createAnnouncements, type NewsCommands } from './announcements.ts';
import { createAskUser } from './approvals/ask-user.ts';
import { connectedRequests } from './approvals/connected.ts';
import { createPromptLimit } from './approvals/prompt-limit.ts';
import { unconnectedRequests } from './approvals/unconnected.ts';
import { type Commands, createCommands } from './commands/index.ts';
import { type Core, storedWalletOf } from './core.ts';
import { createDrafts, type Drafts } from './drafts.ts';
import { connectEngine } from './engine/client.ts';
import { createHost } from './host.ts';
import { lockWhenIdle } from './keyring/auto-lock.ts';
import { createKeyring } from './keyring/keyring.ts';
import { createSession } from './keyring/session.ts';
import { viewingInSession } from './keyring/session-viewing.ts';
import { createSigners, type Signers } from './keyring/signers.ts';
import { failOverWhenNeeded } from './open/failover.ts';
import { createOpenWallets } from './open/open-wallets.ts';
import { createOwnPayments, type Send } from './own-payments.ts';
import type { Approver, Clock, Stores, Workers } from './platform.ts';
import { createRegistryKeeper } from './registry/keeper.ts';
import { followNaming, keepRegistryFresh } from './registry/naming.ts';
import { coSignCommands, type CoSignCommands } from './signing/co-sign.ts';
import { offlineCommands, type OfflineCommands } from './signing/offline.ts';
import { outsideCommands, type OutsideCommands } from './signing/outside.ts';
import { createSiteAccess, type MarkSites, type SiteAccess } from './site-access.ts';
import { createSiteList } from './sites/site-list.ts';
import { createSubscriptions, type Subscriptions } from './subscriptions.ts';
import { type WalletState, watchState } from './wallet-state.ts';

export interface WalletOptions {
  /** The origin of the wallet's own screens, which need no grant. */
  origin: string;
  stores: Stores;
  approver: Approver;
  workers: Workers;
  clock: Clock;
  markSites?: MarkSites;
  announcer?: Announcer;
  /** Adds to the ways of signing, or replaces one. */
  signers?: (usual: Signers) => Signers;
}

export interface Wallet {
  /** The services for a site, whose origin the app has checked, or for the wallet's own. */
  servicesFor(origin: string): Transport;
  siteAccess: SiteAccess;
  /** The rest is only for the wallet's own screens. */
  commands: Commands & Drafts & NewsCommands & OutsideCommands & CoSignCommands & OfflineCommands;
  subscriptions: Subscriptions;
  /** Takes a payment through planning, approval, proving and broadcast. */
  send: Send;
  /** Calls `watcher` with the state at once, and again after each change, until the returned function is called. */
  watchState(watcher: (state: WalletState) => void): () => void;
}

/**
 * The whole wallet, for any app. It adds every listener before it returns. It may be stopped at any instruction, and a
 * new one on the same stores resumes from there. Only one may run on those stores at a time.
 */
export function createWallet(options: WalletOptions): Wallet {
  const { origin: ownOrigin, stores, approver, clock, markSites = () => Promise.resolve() } = options;
  const { local, databases } = stores;
  const { now } = clock;

  const session = createSession(stores.session, now);
  const keyring = createKeyring(stores, session, now);
  const signers = options.signers?.(createSigners(keyring)) ?? createSigners(keyring);
  const registry = createRegistryKeeper({
    read: async () => (await local.get(['registry'])).registry,
    write: stored => local.set({ registry: stored }),
    source: LIVE_REGISTRY,
    now,
  });
  const engine = connectEngine(options.workers);
  const naming = followNaming(registry, keyring, local);
  const source = viewingInSession({ keyring, session });
  const core: Core = {
    ownOrigin,
    stores,
    approver,
    clock,
    session,
    keyring,
    engine,
    registry,
    wallets: createOpenWallets({
      source,
      ready: keyring.resume().catch(logFailure('Could not resume the session')),
      requireUnlocked: keyring.requireUnlocked,
      engine,
      databases,
      registryOf: chainId => registry.of(chainId),
      naming,
      now,
    }),
    books: createBookReader(),
    sites: createSiteList(local, session),
    noteActivity: lockWhenIdle(keyring, session, clock),
    walletFor: async (origin, options) => core.wallets.open((await core.sites.connectionOf(origin))?.walletId, options),
    async signerOf(inner) {
      const wallet = await storedWalletOf(core, { fullViewingKey: { inner } });
      return signers[wallet.signer.kind](wallet);
    },
  };
  failOverWhenNeeded(source, engine, core.wallets);
  keepRegistryFresh(registry, keyring);

  const promptLimit = createPromptLimit(clock);
  const askUser = createAskUser(core, promptLimit);
  const requests = { ...connectedRequests(core, askUser), ...unconnectedRequests(core, askUser) };
  const host = createHost(core, requests);
  const drafts = createDrafts(core);
  const send = createOwnPayments(core, host, drafts);
  const commands = {
    ...createCommands(core, promptLimit),
    ...drafts,
    ...outsideCommands(core, askUser),
    ...coSignCommands(core, askUser),
    ...offlineCommands(core, askUser),
    ...createAnnouncements(core, options.announcer),
  };
  return {
    servicesFor: origin => createServices(host, origin),
    siteAccess: createSiteAccess(core, requests, markSites),
    commands,
    subscriptions: createSubscriptions(core, commands, send),
    send,
    watchState: watcher => watchState(core, watcher),
  };
}
