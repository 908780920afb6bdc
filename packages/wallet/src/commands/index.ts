import type { PromptLimit } from '../approvals/prompt-limit.ts';
import type { Core } from '../core.ts';
import { type BackupCommands, backupCommands } from './backups.ts';
import { type NameCommands, nameCommands } from './names.ts';
import { type NodeCommands, nodeCommands } from './nodes.ts';
import { type RegistryCommands, registryCommands } from './registry.ts';
import { type SecurityCommands, securityCommands } from './security.ts';
import { type SiteCommands, siteCommands } from './sites.ts';
import { type SyncCommands, syncCommands } from './sync.ts';
import { type TransactionCommands, transactionCommands } from './transactions.ts';
import { type WalletCommands, walletCommands } from './wallets.ts';

/** What only the wallet's own screens may ask for. Requests and results survive JSON. */
export type Commands = WalletCommands &
  NameCommands &
  NodeCommands &
  SecurityCommands &
  BackupCommands &
  SiteCommands &
  RegistryCommands &
  SyncCommands &
  TransactionCommands;

export const createCommands = (core: Core, promptLimit: PromptLimit): Commands => ({
  ...walletCommands(core),
  ...nameCommands(core),
  ...nodeCommands(core),
  ...securityCommands(core),
  ...backupCommands(core),
  ...siteCommands(core, promptLimit),
  ...registryCommands(core),
  ...syncCommands(core),
  ...transactionCommands(core),
});
