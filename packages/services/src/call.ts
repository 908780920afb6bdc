import { GloamError } from '@gloam/protocol/errors';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ProofJob } from './custody/proof-jobs.ts';
import type { Grant } from './grants/grant.ts';
import type { Wallet } from './wallet/wallet.ts';

/** A request other than a transaction, in words that are safe to show. */
export interface Question {
  /** Follows the site's origin in the heading. */
  wish: string;
  warning?: string;
  facts: [name: string, value: string][];
  /** The label of the button that says yes. */
  approve: string;
  needsPassword?: boolean;
}

/** What the services need from the program that hosts them. */
export interface Host {
  isUnlocked(): Promise<boolean>;
  /** Rejects while the wallet is locked. */
  wallet(): Promise<Wallet>;
  /** Calls back when the wallet locks or changes its node. Returns a function that stops it. */
  onWalletClosed(listener: (reason: GloamError) => void): () => void;
  /** What the user lets this origin do with this wallet, if anything. */
  grantOf(origin: string, wallet: Wallet): Promise<Grant | undefined>;
  /** Calls back when that may have changed, as when another wallet is chosen. Returns a function that stops it. */
  onGrantChange(origin: string, listener: (reason: GloamError) => void): () => void;
  /** Rejects if the unlocked wallet has no spend key. */
  requireSigner(): Promise<void>;
  /** Asks the user. Calls `propose`, which starts the proofs, once it is this request's turn and the wallet is unlocked. */
  approve(origin: string, signal: AbortSignal, propose: () => Promise<ProofJob>): Promise<boolean>;
  /** As `approve`, for any other request. */
  confirm(origin: string, signal: AbortSignal, question: () => Promise<Question>): Promise<boolean>;
  sign(plan: TransactionPlan): Promise<AuthorizationData>;
  signAsValidator(message: Uint8Array): Promise<Uint8Array<ArrayBuffer>>;
}

/** A call that may wait for the user to unlock. */
export interface Call {
  host: Host;
  origin: string;
  /** As much of the wallet as the caller was granted. Rejects if it is locked, or the grant does not cover the call. */
  wallet: () => Promise<Wallet>;
  /** Also aborts when the caller's grant changes. */
  signal: AbortSignal;
  header?: Headers;
}

/** A call on the unlocked wallet. Its signal also aborts when the wallet locks. */
export interface WalletCall {
  wallet: Wallet;
  signal: AbortSignal;
  /** The request's headers, which are the caller's own words. */
  header?: Headers;
}

/** The wallet for a call that is to end in a signature. */
export async function signingWallet({ host, wallet }: Call): Promise<Wallet> {
  const granted = await wallet();
  await host.requireSigner();
  return granted;
}

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new GloamError('invalid_argument', `The request has no ${name}.`);
  return value;
}
