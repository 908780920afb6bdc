import { createKeyCache } from '@gloam/crypto-wasm/groth16/key-cache';
import { proveOnThreads } from '@gloam/crypto-wasm/groth16/prove';
import type { Prover } from '@gloam/services/transactions/prove-ahead';
import type { Pool } from './pool.ts';

export function createProver({ pool }: { pool: Pick<Pool, 'size' | 'run'> }): Prover {
  const keyOf = createKeyCache();
  return {
    proveActions: (request, options) => proveOnThreads(pool, keyOf, request, options),
    async warmUp(circuits) {
      await Promise.all([
        ...circuits.map(keyOf),
        ...Array.from({ length: pool.size }, () => pool.run('warmUp', circuits)),
      ]);
    },
  };
}
