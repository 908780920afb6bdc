import { defineConfig } from '@playwright/test';

/** The tests start a devnet, unless `GLOAM_NODE` is `real` or the URL of a node that is already running. */
const { GLOAM_NODE: node } = process.env;

export default defineConfig({
  testDir: 'e2e',
  testIgnore: 'firefox/**',
  globalSetup: './e2e/support/global-setup.ts',
  grepInvert: node ? /@devnet/ : /@real/,
  snapshotPathTemplate: '{testDir}/{testFileDir}/{arg}{ext}',
  fullyParallel: true,
  // Each worker has a chain of its own, unless they are given one. A third fills the time in which the others wait.
  workers: node ? (node === 'real' ? 2 : 1) : 3,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
