import { createKeyCache } from '@gloam/crypto-wasm/groth16/key-cache';
import {
  proveOnThreads,
  type ProofOptions,
  type ProofRequest,
  type ProvenActions,
} from '@gloam/crypto-wasm/groth16/prove';
import type { Pool } from '../workers/pool.ts';

export type { ProofOptions, ProofRequest, ProvenActions };

export interface Prover {
  /** Builds every action of a plan, ready for `assembleTransaction`. An abort rejects with its reason. */
  proveActions(request: ProofRequest, options?: ProofOptions): Promise<ProvenActions>;
}

export function createProver({ pool }: { pool: Pick<Pool, 'size' | 'run'> }): Prover {
  const keyOf = createKeyCache();
  return { proveActions: (request, options) => proveOnThreads(pool, keyOf, request, options) };
}
