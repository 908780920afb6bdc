// The messages between the wallet and an approval window.
import type { Gist, SEVERITIES, Warning } from '@gloam/protocol/plan';
import type { Grant, ProofProgress, Question } from '@gloam/services';

export type { ProofProgress };

export interface Movement {
  amount: string;
  account: string;
  /** The balance that is left, or why the amount is not certain. */
  remark: string;
  isEstimate?: boolean;
}

/**
 * A transaction described for the user. Every string is made from the plan and the wallet's own data, and is safe to
 * show.
 */
export interface Summary extends Pick<Gist, 'title' | 'lines' | 'facts' | 'pictures' | 'tables' | 'quotes'> {
  leaves: Movement[];
  arrives: Movement[];
  /** Includes the fee that a swap prepays for its claim. */
  fee: string;
  feeLabel: string;
  /** The most severe first. */
  warnings: (Warning & { severity: (typeof SEVERITIES)[Warning['kind']] })[];
  /** What the user must tick before they can approve. */
  acknowledgement?: string;
  /** `name` is set for a contact, and for the wallet itself. */
  recipients: { address: string; amount: string; name?: string }[];
  memo?: { text: string; returnAccount: number };
  /** A sentence for each action other than spending and paying. */
  actions: string[];
  /** Sentences for the spends and the outputs. */
  transfers: string[];
  /** What anyone will be able to read on the chain. */
  reveals: string[];
  chainId: string;
  expiryHeight?: string;
  raw: string;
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
  | { kind: 'connect'; accounts: AccountOption[] }
  | { kind: 'address'; accounts: AccountOption[]; account: number }
  | PaymentPrompt
  | { kind: 'send'; summary: Summary }
  /** A plan that another device will send. `caveat` explains this device's part in it. */
  | { kind: 'sign'; summary: Summary; caveat: string }
  | { kind: 'refusal'; problem: string }
  | { kind: 'question'; question: Question; problem?: string };

export type Decision = 'approve' | 'deny' | 'block';

export interface Answer {
  /** `change` asks for the same prompt with another account. */
  decision: Decision | 'change';
  account?: number;
  grant?: Grant;
  password?: string;
}

/** The origin that made a request, and how the window presents it. */
export interface Requester {
  origin: string;
  /** The label of the button that blocks the site, if the user is offered one. */
  block?: string;
  /** The name of the wallet that the request is for. Set only once it is unlocked, and if there are several wallets. */
  wallet?: string;
}

/** Identifies a transaction that waits for an external signer. */
export interface SigningSessionId {
  walletId: string;
  key: string;
}

export type ToWindow =
  { requester: Requester } | { proofs: ProofProgress } | { signingSession: SigningSessionId | null };

/** For a prompt that offers no change of account. There, `change` counts as a denial. */
export const decisionOf = ({ decision }: Answer): Decision => (decision === 'change' ? 'deny' : decision);
