import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['{apps,packages,tools}/**/*.real.test.ts'],
    globalSetup: [fileURLToPath(new URL('src/test-support/global-setup.ts', import.meta.url))],
    setupFiles: ['test-support/setup.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
