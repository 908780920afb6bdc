import type { Element } from '@gloam/crypto-wasm';
import type { StateDelta } from '../state/delta.ts';
import type { StateRead } from '../state/store.ts';
import type { ProofCheck } from './proof.ts';

/** The parts of the enclosing transaction that an action's handler can read. */
export interface TransactionContext {
  id: Uint8Array;
  anchor: Uint8Array;
  effectHash: Uint8Array;
}

/** One well-formed action, and the three phases that it goes through. Any of them may throw a `Rejection`. */
export interface ActionHandler {
  /** A commitment to the value that the action produces, minus the value that it consumes. */
  balanceCommitment: Element;
  /** Proofs and signatures. This runs once, as the transaction arrives. */
  checkStateless?(context: TransactionContext, checkProof?: ProofCheck): void | Promise<void>;
  /** Runs on the state before the transaction. */
  checkHistorical?(state: StateRead): void;
  /** Runs just before `execute`, so it sees what earlier actions of the transaction and of the block wrote. */
  checkStateful?(state: StateRead): void;
  execute?(state: StateDelta, context: TransactionContext): void;
}
