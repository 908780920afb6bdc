import { createKeyCache, proveOnThreads } from '@gloam/crypto-wasm/proving';
import { logEvent } from '@gloam/protocol';
import type { Prover } from '@gloam/services';
import type { Pool } from './pool.ts';

export function createProver({ pool }: { pool: Pick<Pool, 'size' | 'run'> }): Prover {
  const keyOf = createKeyCache();
  return {
    async proveActions(request, options) {
      const proven = await proveOnThreads(pool, keyOf, request, options);
      if (proven.usedFallback) logEvent('The fast prover failed, so the official one was used');
      return proven;
    },
    async warmUp(circuits) {
      await Promise.all([
        ...circuits.map(keyOf),
        ...Array.from({ length: pool.size }, () => pool.run('warmUp', circuits)),
      ]);
    },
  };
}
