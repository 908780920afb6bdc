// What the service worker and the wallet's own pages say to each other. All of it travels as JSON.
import type { ErrorCode } from '@gloam/protocol/errors';
import type { SyncStatus } from '@gloam/services/sync/status';
import type { PlanCommands } from './background/commands/plans.ts';
import type { SiteCommands } from './background/commands/sites.ts';
import type { WalletCommands } from './background/commands/wallets.ts';
import type { NodeSetting } from './background/settings.ts';

/** Carries ViewService, as a dapp's port does. */
export const SERVICES_PORT = 'gloam-ui-services';
/** The service worker sends a `WalletState` at once, and again after each change. */
export const STATE_PORT = 'gloam-ui-state';

export type Phase = 'new' | 'locked' | 'unlocked';

export type WalletState = { phase: 'new' | 'locked' } | { phase: 'unlocked'; node: NodeSetting; sync?: SyncStatus };

/** What only the wallet's own pages may ask for. */
export type Commands = WalletCommands & SiteCommands & PlanCommands;

export interface CommandMessage {
  command: keyof Commands;
  request: unknown;
}

export type CommandReply = { result: unknown } | { error: { code: ErrorCode; message: string } };
