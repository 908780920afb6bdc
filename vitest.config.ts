import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const ALL = ['{apps,packages,tools,scripts,bench}/**/*.test.{ts,tsx}'];
/** These need the real node, and run under tools/real-node/vitest.config.ts. */
const NEVER = ['**/node_modules/**', '**/*.real.test.ts'];
/** These replace a module or a browser's globals, so each gets a process of its own. */
const ISOLATED = [
  'apps/extension/**/*.test.{ts,tsx}',
  'packages/client/**/*.test.{ts,tsx}',
  'packages/crypto-wasm/**/{fused-lanes,poseidon,trial-decrypt}.test.ts',
  'packages/storage/src/wallet-database.test.ts',
  'packages/wallet/src/keyring/keyring.test.ts',
];

/** `npm test` leaves these to `npm run test:slow`. They make many real proofs, or wait out real timeouts. */
const SLOW = [
  'apps/daemon/src/{command,daemon}.test.ts',
  'packages/crypto-wasm/src/groth16/witness.test.ts',
  'packages/protocol/src/plan/planner-official.test.ts',
  'packages/sync/src/{line,switches,together}.test.ts',
  'packages/wallet/src/{ahead,moving-price,upgrade,signing/late,workers/prover}.test.ts',
];

export default defineConfig({
  // The client's package.json names its build. Tests use its source.
  resolve: {
    alias: [{ find: /^@gloam\/client(\/\w+)?$/, replacement: `${import.meta.dirname}/packages/client/src$1/index.ts` }],
  },
  test: {
    setupFiles: ['test-support/setup.ts'],
    // Many tests wait on timers, so there are more workers than cores.
    maxWorkers: 2 * availableParallelism(),
    testTimeout: 300_000,
    hookTimeout: 300_000,
    projects: [
      // Loading the packages afresh takes longer than most files' tests, so the files share their modules.
      {
        extends: true,
        test: { name: 'shared', include: ALL, exclude: [...NEVER, ...ISOLATED, ...SLOW], isolate: false },
      },
      { extends: true, test: { name: 'slow', include: SLOW, exclude: NEVER } },
      { extends: true, test: { name: 'isolated', include: ISOLATED, exclude: NEVER } },
    ],
  },
});
