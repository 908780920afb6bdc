import type { GloamError } from '@gloam/protocol';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Grant } from './grants/grant.ts';
import type { OpenWallet } from './state/wallet.ts';
import type { Proposal, Signed } from './transactions/proposal.ts';

/** A request other than a transaction, as text that is safe to display. */
export interface Question {
  /** Follows the site's origin in the heading. */
  title: string;
  warning?: string;
  facts: [name: string, value: string][];
  /** The label of the approve button. */
  approve: string;
  needsPassword?: boolean;
}

/** What the services need from the program that hosts them. Each `on…` returns a function that unsubscribes. */
export interface Host {
  isUnlocked(): Promise<boolean>;
  /** The wallet that this origin is connected to. Rejects while it is locked, unless `evenIfLocked` is set. */
  wallet(origin: string, options?: { evenIfLocked?: boolean }): Promise<OpenWallet>;
  /** If the wallet is locked, may ask the user to unlock it for this site. Resolves whether or not they do. */
  offerUnlock(origin: string, signal: AbortSignal): Promise<void>;
  onLock(listener: (reason: GloamError) => void): () => void;
  /** What the user lets this origin do with this wallet, if anything. */
  grantOf(origin: string, wallet: OpenWallet): Promise<Grant | undefined>;
  /** Calls back when the origin's grant may have changed, as when the site is moved to another wallet. */
  onGrantChange(origin: string, listener: (reason: GloamError) => void): () => void;
  /** Rejects if the unlocked wallet cannot sign, or cannot sign this plan. */
  requireSigner(wallet: OpenWallet, plan?: TransactionPlan): Promise<void>;
  /**
   * Asks the user, and signs the proposal if they approve. Resolves with undefined if they do not. It calls `propose`
   * once this request is first in the queue and the wallet is unlocked.
   */
  approve(origin: string, signal: AbortSignal, propose: () => Promise<Proposal>): Promise<Signed | undefined>;
  /** Like `approve`, for any other request. If there is a `statement`, the result has its validator signature. */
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

/** The wallet for a call that needs a signature. Rejects if it cannot sign. */
export async function signingWallet({ host, wallet }: Call, plan?: TransactionPlan): Promise<OpenWallet> {
  const granted = await wallet();
  await host.requireSigner(granted, plan);
  return granted;
}
