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

export interface AccountOption {
  index: number;
  label: string;
}

/** A payment that a site asks for without a connection, as it would be made from `account`. */
export interface PaymentPrompt {
  kind: 'payment';
  accounts: AccountOption[];
  account: number;
  /** What was asked for, to show when there is no plan. */
  asked: { amount: string; address: string };
  offer: { summary: Summary } | { problem: string };
}

export type Prompt =
  | { kind: 'connect' }
  | { kind: 'address'; accounts: AccountOption[] }
  | PaymentPrompt
  | { kind: 'send'; summary: Summary }
  | { kind: 'question'; question: Question; problem?: string };

export type Decision = 'approve' | 'deny' | 'block';

export interface Answer {
  /** `change` asks for the same prompt with another account. */
  decision: Decision | 'change';
  account?: number;
  password?: string;
}

/** Who asks. `canBlock` is whether the user is offered to silence the site. */
export interface Asker {
  origin: string;
  canBlock: boolean;
}

/** Each prompt has the next serial number, and an answer names the one that it is for. */
export type ToPopup = { asker: Asker } | { prompt: Prompt; serial: number } | { proofs: ProofProgress };
export type FromPopup = { ready: string } | (Answer & { serial: number });

/** For a prompt that has nothing to change. */
export const decisionOf = ({ decision }: Answer): Decision => (decision === 'change' ? 'deny' : decision);
