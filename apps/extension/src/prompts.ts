// What the service worker and an approval popup say to each other. All of it travels as JSON.
import type { Question } from '@gloam/services/call';
import type { ProofProgress } from '@gloam/services/custody/proof-jobs';

export const APPROVAL_PORT = 'gloam-ui-approval';

export type { ProofProgress };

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
