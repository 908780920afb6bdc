import { createKeyCache } from '@gloam/crypto-wasm/groth16/key-cache';
import { proveOnThreads } from '@gloam/crypto-wasm/groth16/prove';
import type { Prover } from '@gloam/services/transactions/proofs';
import type { Pool } from './pool.ts';

export function createProver({ pool }: { pool: Pick<Pool, 'size' | 'run'> }): Prover {
  const keyOf = createKeyCache();
  return { proveActions: (request, options) => proveOnThreads(pool, keyOf, request, options) };
}
