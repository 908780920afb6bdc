export type { Announcer } from './announcements.ts';
export { PROMPT_LIMITS } from './approvals/prompt-limit.ts';
export { summarize } from './approvals/summary.ts';
export type { Backup, BackupPreview } from './commands/backups.ts';
export type { KeyGenerationState } from './commands/key-generation.ts';
export type { NodeHealth } from './commands/nodes.ts';
export type { RequestStatus } from './commands/payments.ts';
export type { ConnectedSite } from './commands/sites.ts';
export type { OwnVotes } from './commands/votes.ts';
export type { NewWallet } from './commands/wallets.ts';
export { createWallet, type Wallet, type WalletOptions } from './create-wallet.ts';
export type { SyncChoice } from './engine/methods.ts';
export { type Opened, openWithPassword, vaultCopiesIn } from './keyring/vault-file.ts';
export { checkFirstBlock, newContents, newWallet, withSpareNode } from './new-contents.ts';
export type { Order, SendProgress, SendRequest } from './own-payments.ts';
export type { ApprovalWindow, Clock, Stores } from './platform.ts';
export type {
  AccountOption,
  Answer,
  Requester,
  Movement,
  PaymentPrompt,
  Prompt,
  ProofProgress,
  SigningSessionId,
  Summary,
  ToWindow,
} from './prompts.ts';
export type { UpdateOutcome } from './registry/keeper.ts';
export type { SigningStep } from './signing/outside-signers.ts';
export type { SigningSession } from './signing/outside.ts';
export type { SiteNews } from './site-access.ts';
export type { Subscriptions } from './subscriptions.ts';
export { createViewOnlyWallet, type ViewOnlyWallet } from './view-only-wallet.ts';
export { type Viewing, viewingOf } from './viewing.ts';
export type { NodeSummary, RegistrySummary, WalletState, WalletSummary } from './wallet-state.ts';
