// What the service worker and the wallet's own pages say to each other. All of it travels as JSON.
import type { JsonValue } from '@bufbuild/protobuf';
import type { ErrorCode } from '@gloam/protocol/errors';
import type { Question } from '@gloam/services/call';
import type { ProofProgress } from '@gloam/services/custody/proof-jobs';
import type { SyncStatus } from '@gloam/services/sync/status';
import type { NodeSetting, Standing } from './background/settings.ts';

/** Carries ViewService, as a dapp's port does. */
export const SERVICES_PORT = 'gloam-ui-services';
/** The service worker sends a `WalletState` at once, and again after each change. */
export const STATE_PORT = 'gloam-ui-state';
export const APPROVAL_PORT = 'gloam-ui-approval';

export type { ProofProgress };

export type Phase = 'new' | 'locked' | 'unlocked';

export type WalletState =
  | { phase: 'new' | 'locked' }
  | { phase: 'unlocked'; node: NodeSetting; sites: Record<string, Standing>; sync?: SyncStatus };

/** What only the wallet's own pages may ask for. */
export interface Commands {
  setUp(wallet: {
    phrase: string;
    password: string;
    nodeUrl: string;
    isNew: boolean;
    birthday?: string;
  }): Promise<void>;
  unlock(request: { password: string }): Promise<void>;
  lock(request: object): Promise<void>;
  /** Changes nothing, and names the other chain, unless the node is on this chain or on `acceptedChainId`. */
  changeNode(request: { nodeUrl: string; acceptedChainId?: string }): Promise<{ otherChainId?: string }>;
  forgetSite(request: { origin: string }): Promise<void>;
  /** Plans what ViewService's request has no field for. An action and the plans are protobuf JSON. */
  planAction(request: { account: number; action: JsonValue }): Promise<JsonValue>;
  planSweep(request: { account: number }): Promise<JsonValue[]>;
}

export interface CommandMessage {
  command: keyof Commands;
  request: unknown;
}

export type CommandReply = { result: unknown } | { error: { code: ErrorCode; message: string } };

/** A transaction in words. Every string is made from the plan and the wallet's own data, and is safe to show. */
export interface Summary {
  /** A sentence for each action other than spending and paying. */
  actions: string[];
  changes: { account: number; amount: string; sign: '+' | '−' }[];
  recipients: { address: string; amount: string; ownAccount?: number }[];
  memo?: { text: string; returnAccount: number };
  fee: string;
  chainId: string;
  expiryHeight?: string;
}

export type Prompt =
  | { kind: 'connect'; origin: string }
  | { kind: 'send'; origin: string; summary: Summary }
  | { kind: 'question'; origin: string; question: Question; problem?: string };

export type Decision = 'approve' | 'deny' | 'block';

export interface Answer {
  decision: Decision;
  password?: string;
}

export type ToPopup = { origin: string } | { prompt: Prompt } | { proofs: ProofProgress };
export type FromPopup = { ready: string } | Answer;
