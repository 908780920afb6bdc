import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findChromium } from './chromium.ts';

let folder;
const program = async (name, exitCode) => {
  await writeFile(join(folder, name), `#!/bin/sh\nexit ${exitCode}\n`, { mode: 0o755 });
  return join(folder, name);
};

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'gloam-chromium-'));
  vi.stubEnv('PATH', folder);
  vi.stubEnv('GLOAM_CHROMIUM', '');
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await rm(folder, { recursive: true });
});

test('prefers the setting to the one on PATH', async () => {
  await program('chromium', 0);
  const chosen = await program('my browser', 0);
  vi.stubEnv('GLOAM_CHROMIUM', chosen);
  expect(await findChromium()).toBe(chosen);
});

test('names a setting that does not run instead of using another browser', async () => {
  await program('chromium', 0);
  vi.stubEnv('GLOAM_CHROMIUM', join(folder, 'absent'));
  await expect(findChromium()).rejects.toThrow(/GLOAM_CHROMIUM is ".*absent", which does not run/);
});

test('passes over a stub on PATH that does not run', async () => {
  await program('chromium', 1);
  const working = await program('chromium-browser', 0);
  expect(await findChromium()).toBe(working);
});
