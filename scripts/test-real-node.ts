// Runs the browser tests against the real node, unless GLOAM_NODE names another. Arguments go on to Playwright.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const playwright = fileURLToPath(import.meta.resolve('@playwright/test/cli'));
const { status } = spawnSync(process.execPath, [playwright, 'test', ...process.argv.slice(2)], {
  env: { ...process.env, GLOAM_NODE: process.env.GLOAM_NODE || 'real' },
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
