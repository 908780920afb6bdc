import type { GloamError } from '@gloam/protocol';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Grant } from './grants/grant.ts';
import type { OpenWallet } from './state/wallet.ts';
import type { Proposal, Signed } from './transactions/proposal.ts';

/** A request other than a transaction, in words that are safe to show. */
export interface Question {
  /** Follows the site's origin in the heading. */
  title: string;
  warning?: string;
  facts: [name: string, value: string][];
  /** The label of the button that says yes. */
  approve: string;
  needsPassword?: boolean;
}

/** What the services need from the program that hosts them. Each `on…` returns a function that stops the calls. */
export interface Host {
  isUnlocked(): Promise<boolean>;
  /** The one that this origin is on. Rejects while it is locked, unless it is asked for `evenIfLocked`. */
  wallet(origin: string, options?: { evenIfLocked?: boolean }): Promise<OpenWallet>;
  /** If the wallet is locked, may ask the user to unlock it for this site. Resolves whether or not they do. */
  offerUnlock(origin: string, signal: AbortSignal): Promise<void>;
  onLock(listener: (reason: GloamError) => void): () => void;
  /** What the user lets this origin do with this wallet, if anything. */
  grantOf(origin: string, wallet: OpenWallet): Promise<Grant | undefined>;
  /** Calls back when that may have changed, as when the site is moved to another wallet. */
  onGrantChange(origin: string, listener: (reason: GloamError) => void): () => void;
  /** Rejects if the unlocked wallet cannot sign, or cannot sign this plan. */
  requireSigner(wallet: OpenWallet, plan?: TransactionPlan): Promise<void>;
  /**
   * Asks the user, and has the proposal signed if they approve. Undefined if they do not. It calls `propose` once it is
   * this request's turn and the wallet is unlocked.
   */
  approve(origin: string, signal: AbortSignal, propose: () => Promise<Proposal>): Promise<Signed | undefined>;
  /** As `approve`, for any other request. It gives the signature of `statement` as a validator's, if there is one. */
  confirm(
    origin: string,
    signal: AbortSignal,
    question: () => Promise<Question>,
    statement?: Uint8Array,
  ): Promise<{ signature?: Uint8Array<ArrayBuffer> } | undefined>;
}

/** A call that may wait for the user to unlock. */
export interface Call {
  host: Host;
  origin: string;
  /** As much of the wallet as the caller was granted. Rejects if it is locked, or the grant does not cover the call. */
  wallet: (options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** Also aborts when the caller's grant changes. */
  signal: AbortSignal;
  header?: Headers;
}

/** The wallet for a call that is to end in a signature. */
export async function signingWallet({ host, wallet }: Call, plan?: TransactionPlan): Promise<OpenWallet> {
  const granted = await wallet();
  await host.requireSigner(granted, plan);
  return granted;
}
