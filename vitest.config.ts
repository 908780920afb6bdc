import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The client's package.json names its build. Tests use its source.
  resolve: {
    alias: [{ find: /^@gloam\/client(\/\w+)?$/, replacement: `${import.meta.dirname}/packages/client/src$1/index.ts` }],
  },
  test: {
    include: ['{apps,packages,tools,scripts,bench}/**/*.test.{ts,tsx}'],
    // These need the real node, and run under tools/real-node/vitest.config.ts.
    exclude: ['**/node_modules/**', '**/*.real.test.ts'],
    setupFiles: ['test-support/setup.ts'],
    // Many tests wait on timers, so there are more workers than cores.
    maxWorkers: 2 * availableParallelism(),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
