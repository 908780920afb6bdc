import { defineConfig } from '@playwright/test';

/** The tests start a devnet, unless `GLOAM_NODE` is `real` or the URL of a node that is already running. */
const onDevnet = !process.env.GLOAM_NODE;

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/global-setup.ts',
  grepInvert: onDevnet ? /@real/ : /@devnet/,
  // The tests share one chain and one funded wallet, and proving takes every core.
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  // The chain's clock does not wait for a stalled machine. A test that needed a second try is reported as flaky.
  retries: process.env.CI ? 2 : 0,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
