// Builds what the package ships. npm runs this to pack it, to install it from git, and after an install in a checkout.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';

const root = join(import.meta.dirname, '..');
const { INIT_CWD = root, npm_command } = process.env;

// A checkout's own commands build what they need.
const isInCheckout = (realpathSync(INIT_CWD) + sep).startsWith(root + sep);
if (isInCheckout && npm_command !== 'pack' && npm_command !== 'publish') process.exit(0);

// To install from git, npm has installed the dependencies already.
if (isInCheckout || !existsSync(join(root, 'node_modules'))) await import('./install.js');

for (const script of [
  'packages/crypto-wasm/build/index.ts',
  'packages/protocol/build/registry.ts',
  'scripts/bundle.ts',
]) {
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', script], { cwd: root, stdio: [0, 2, 2] });
  if (status !== 0) process.exit(1);
}
