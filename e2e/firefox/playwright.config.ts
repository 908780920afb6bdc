import { defineConfig } from '@playwright/test';

// Playwright runs the tests, and Puppeteer drives Firefox, since only it can install an extension there.
export default defineConfig({
  globalSetup: './global-setup.ts',
  workers: 1,
  timeout: 300_000,
  expect: { timeout: 60_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
