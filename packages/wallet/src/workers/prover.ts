import { createKeyCache, proveOnThreads } from '@gloam/crypto-wasm/proving';
import type { Prover } from '@gloam/services';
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
