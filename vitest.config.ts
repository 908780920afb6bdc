import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{apps,packages,tools,scripts,bench}/**/*.test.{ts,tsx}'],
    setupFiles: ['test-support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
