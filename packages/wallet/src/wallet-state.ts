// The state that is pushed to the wallet's own screens.

import { logError, logFailure } from '@gloam/protocol';
import type { AssetLabel, Registry } from '@gloam/protocol/registry';
import {
  type Account,
  type Birthday,
  canSign,
  type Contact,
  isOffline,
  type NodeSetting,
  type SignerKind,
  type StoredWallet,
  vaultCondition,
  type VaultContents,
  type VaultTrouble,
  walletIn,
} from '@gloam/storage';
import type { SyncStatus } from '@gloam/sync';
import type { Uses } from './core.ts';
import { unlessLocked } from './locked.ts';
import { labelsIn } from './registry/naming.ts';
import { nodeInUse, viewingOf } from './viewing.ts';

export interface WalletSummary {
  id: string;
  name: string;
  viewOnly: boolean;
  signer: SignerKind;
}

/** A node without its password or key. */
export interface NodeSummary {
  url: string;
  chainId: string;
  hasCredential: boolean;
}

export interface RegistrySummary extends Pick<Registry, 'version' | 'date' | 'source' | 'channels'> {
  /** Whether the user has agreed to downloads. */
  downloads: boolean;
  /** An update that waits for the user's consent. */
  pending?: { version: string; risks: string[] };
}

export type WalletState =
  | { phase: 'new' }
  | { phase: 'locked'; trouble?: VaultTrouble }
  | {
      phase: 'unlocked';
      /** The active wallet. Its accounts are in order of their numbers, from account 0. */
      wallet: WalletSummary & { accounts: Account[]; firstBlock?: Birthday };
      wallets: WalletSummary[];
      contacts: Contact[];
      counterpartyContacts: Contact[];
      hidesBalances: boolean;
      /** Whether this Gloam is only an offline signer. */
      isOffline: boolean;
      /** The node in use: the chosen one, or a spare that has taken over. */
      node: NodeSummary;
      chosenNode: NodeSummary;
      spareNodes: NodeSummary[];
      /** Only mainnet has one. */
      registry?: RegistrySummary;
      assetLabels: AssetLabel[];
      autoLockMinutes: number;
      sync?: SyncStatus;
    };

const walletSummary = (wallet: StoredWallet): WalletSummary => ({
  id: wallet.id,
  name: wallet.name,
  viewOnly: !canSign(wallet),
  signer: wallet.signer.kind,
});
const nodeSummary = ({ url, chainId, credential }: NodeSetting): NodeSummary => ({
  url,
  chainId,
  hasCredential: !!credential,
});

async function registrySummary(
  { registry }: Uses<'registry'>,
  contents: VaultContents,
): Promise<RegistrySummary | undefined> {
  const inUse = await registry.of(contents.node.chainId);
  if (!inUse) return undefined;
  const { version, date, source, channels } = inUse;
  return {
    version,
    date,
    source,
    channels,
    downloads: !!contents.downloadsRegistry,
    pending: await registry.pending(labelsIn(contents)),
  };
}

async function storedState(core: Uses<'session' | 'keyring' | 'registry'>): Promise<WalletState> {
  const { keyring, session } = core;
  const contents = await keyring.contents().catch(unlessLocked(logFailure('Could not read the vault')));
  if (!contents) {
    const condition = await keyring
      .exclusively(() => vaultCondition(keyring.copies))
      .catch((error: unknown) => {
        logError("Could not check the vault's condition", error);
        // The lock screen is shown, and an attempt to unlock reports the error.
        return 'whole' as const;
      });
    if (condition === 'empty') return { phase: 'new' };
    return { phase: 'locked', trouble: condition === 'whole' ? undefined : condition };
  }
  const active = walletIn(contents, contents.activeId);
  return {
    phase: 'unlocked',
    wallet: {
      ...walletSummary(active),
      accounts: active.accounts,
      firstBlock: active.birthdays.find(({ chainId }) => chainId === contents.node.chainId),
    },
    wallets: contents.wallets.map(walletSummary),
    contacts: contents.contacts,
    counterpartyContacts: contents.farContacts ?? [],
    hidesBalances: contents.hidesBalances ?? false,
    isOffline: isOffline(contents.node),
    node: nodeSummary(nodeInUse(viewingOf(contents, await session.viewing()))),
    chosenNode: nodeSummary(contents.node),
    spareNodes: contents.spareNodes.map(nodeSummary),
    registry: await registrySummary(core, contents),
    assetLabels: labelsIn(contents),
    autoLockMinutes: contents.autoLockMinutes,
  };
}

/** Calls `watcher` with the state at once, and again after each change, until the returned function is called. */
export function watchState(
  core: Uses<'stores' | 'session' | 'keyring' | 'engine' | 'wallets' | 'registry'>,
  watcher: (state: WalletState) => void,
): () => void {
  let latest = 0;
  let stored: WalletState | undefined;
  let sent = '';

  function send(): void {
    const state = stored?.phase === 'unlocked' ? { ...stored, sync: core.wallets.status() } : stored;
    if (!state || sent === JSON.stringify(state)) return;
    sent = JSON.stringify(state);
    watcher(state);
  }

  function read(): void {
    latest++;
    const turn = latest;
    stored = undefined;
    void storedState(core).then(state => {
      // A slow read must not undo a newer one: it could show an unlocked wallet after locking.
      if (turn !== latest) return;
      stored = state;
      send();
    });
  }

  const stops = [
    core.engine.onStatus(send),
    core.stores.local.onChange(read),
    core.stores.session.onChange(changes => {
      // A draft is saved at each keystroke, and is no part of the state.
      if (Object.keys(changes).some(key => key !== 'drafts')) read();
    }),
  ];
  read();
  return () => stops.forEach(stop => stop());
}
