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
    // Many tests run against a chain whose clock does not wait for a stalled machine. The report marks a second try.
    retry: process.env.CI ? 2 : 0,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
