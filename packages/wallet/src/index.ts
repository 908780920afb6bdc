export type { Announcer } from './announcements.ts';
export { PROMPT_LIMITS } from './approvals/prompt-limit.ts';
export { summarize } from './approvals/summary.ts';
export type { Backup, BackupPreview } from './commands/backups.ts';
export type { KeyGenerationState } from './commands/key-generation.ts';
export type { NodeHealth } from './commands/nodes.ts';
export type { RequestStatus } from './commands/payments.ts';
export type { ConnectedSite } from './commands/sites.ts';
export type { NewWallet } from './commands/wallets.ts';
export { createWallet, type Wallet, type WalletOptions } from './create-wallet.ts';
export { viewingOf } from './keyring/session.ts';
export type { Order, Sending, SendRequest } from './own-payments.ts';
export type { ApprovalWindow, Clock, Stores } from './platform.ts';
export type {
  AccountOption,
  Answer,
  Asker,
  Movement,
  PaymentPrompt,
  Prompt,
  ProofProgress,
  SigningSessionId,
  Summary,
  ToWindow,
} from './prompts.ts';
export type { UpdateOutcome } from './registry/keeper.ts';
export type { SigningSession, SigningStep } from './signing/outside.ts';
export type { SiteNews } from './site-access.ts';
export type { NodeSummary, RegistrySummary, WalletState, WalletSummary } from './wallet-state.ts';
