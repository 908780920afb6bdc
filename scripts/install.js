// Installs the dependencies if they are missing or the lock file has changed. It runs before them, so it uses none.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const root = new URL('../', import.meta.url);
const stamp = new URL('node_modules/.gloam-installed', root);

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Gloam needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

const lock = createHash('sha256')
  .update(readFileSync(new URL('package-lock.json', root)))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
  console.error('Installing dependencies…');
  // Its output goes to stderr, so that a command's own stdout can be piped.
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', { cwd: root, shell: true, stdio: [0, 2, 2] });
  if (status !== 0) {
    console.error('"npm ci" failed. Fix what it reports above, and run this command again.');
    process.exit(1);
  }
  writeFileSync(stamp, lock);
}
