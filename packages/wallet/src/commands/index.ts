import type { PromptLimit } from '../approvals/prompt-limit.ts';
import type { Core } from '../core.ts';
import { backupCommands, type BackupCommands } from './backups.ts';
import { portfolioCommands, type PortfolioCommands } from './portfolio.ts';
import { keyGenerationCommands, type KeyGenerationCommands } from './key-generation.ts';
import { nameCommands, type NameCommands } from './names.ts';
import { nodeCommands, type NodeCommands } from './nodes.ts';
import { paymentCommands, type PaymentCommands } from './payments.ts';
import { registryCommands, type RegistryCommands } from './registry.ts';
import { securityCommands, type SecurityCommands } from './security.ts';
import { siteCommands, type SiteCommands } from './sites.ts';
import { syncCommands, type SyncCommands } from './sync.ts';
import { transactionCommands, type TransactionCommands } from './transactions.ts';
import { voteCommands, type VoteCommands } from './votes.ts';
import { walletCommands, type WalletCommands } from './wallets.ts';

/** What only the wallet's own screens may ask for. */
export type Commands = WalletCommands &
  NameCommands &
  NodeCommands &
  SecurityCommands &
  BackupCommands &
  SiteCommands &
  RegistryCommands &
  SyncCommands &
  PortfolioCommands &
  PaymentCommands &
  VoteCommands &
  KeyGenerationCommands &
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
  ...portfolioCommands(core),
  ...paymentCommands(core),
  ...voteCommands(core),
  ...keyGenerationCommands(core),
  ...transactionCommands(core),
});
