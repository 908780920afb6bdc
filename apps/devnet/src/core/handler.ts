import type { Element } from '@gloam/crypto-wasm';
import type { StateDelta } from '../state/delta.ts';
import type { StateRead } from '../state/store.ts';
import type { ProofCheck } from './proof.ts';

/** What an action may know of the transaction around it. */
export interface TransactionContext {
  id: Uint8Array;
  anchor: Uint8Array;
  effectHash: Uint8Array;
}

/** One well-formed action, and the three phases that it goes through. Any of them may throw a `Rejection`. */
export interface ActionHandler {
  /** The value that the action gives to the transaction, less what it takes, hidden. */
  balanceCommitment: Element;
  /** Proofs and signatures. This runs once, as the transaction arrives. */
  checkStateless?(context: TransactionContext, checkProof?: ProofCheck): void | Promise<void>;
  /** Runs on the state before the transaction. */
  checkHistorical?(state: StateRead): void;
  /** Runs just before `execute`, so it sees what earlier actions of the transaction and of the block wrote. */
  checkStateful?(state: StateRead): void;
  execute?(state: StateDelta, context: TransactionContext): void;
}
