// What the service worker and the wallet's own pages say to each other. All of it travels as JSON.
import type { ErrorCode } from '@gloam/protocol/errors';
import type { SyncStatus } from '@gloam/services/sync/status';
import type { Account, Contact, NodeSetting } from '@gloam/storage/vault-contents';
import type { VaultTrouble } from '@gloam/storage/vault-copies';
import type { BackupCommands } from './background/commands/backups.ts';
import type { BroadcastCommands } from './background/commands/broadcasts.ts';
import type { NameCommands } from './background/commands/names.ts';
import type { NodeCommands } from './background/commands/nodes.ts';
import type { PlanCommands } from './background/commands/plans.ts';
import type { SecurityCommands } from './background/commands/security.ts';
import type { SiteCommands } from './background/commands/sites.ts';
import type { WalletCommands } from './background/commands/wallets.ts';

/** Carries ViewService, as a dapp's port does. */
export const SERVICES_PORT = 'gloam-ui-services';
/** The service worker sends a `WalletState` at once, and again after each change. */
export const STATE_PORT = 'gloam-ui-state';

export interface WalletSummary {
  id: string;
  name: string;
  viewOnly: boolean;
}

export interface ActiveWallet extends WalletSummary {
  /** In order of their numbers, from account 0. */
  accounts: Account[];
}

export type WalletState =
  | { phase: 'new' }
  | { phase: 'locked'; trouble?: VaultTrouble }
  | {
      phase: 'unlocked';
      wallet: ActiveWallet;
      wallets: WalletSummary[];
      contacts: Contact[];
      /** The node in use: the chosen one, or a spare that has taken over. */
      node: NodeSetting;
      chosenNode: NodeSetting;
      spareNodes: NodeSetting[];
      autoLockMinutes: number;
      sync?: SyncStatus;
    };

/** What only the wallet's own pages may ask for. */
export type Commands = WalletCommands &
  NameCommands &
  NodeCommands &
  SecurityCommands &
  BackupCommands &
  SiteCommands &
  PlanCommands &
  BroadcastCommands;

export interface CommandMessage {
  command: keyof Commands;
  request: unknown;
}

export type CommandReply = { result: unknown } | { error: { code: ErrorCode; message: string } };
