// Writes generated/ by running each file in targets/. Does nothing when no input has changed.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** A target writes its files into the folder that it is given. */
export type Target = (folder: URL) => void | Promise<void>;

const packageRoot = new URL('../', import.meta.url);
const folder = new URL('generated/', packageRoot);
const stamp = new URL('inputs.sha256', folder);

const sourcesIn = (path: string): URL[] =>
  readdirSync(new URL(path, packageRoot), { recursive: true, encoding: 'utf8' })
    .filter(file => file.endsWith('.ts') && !file.endsWith('.test.ts'))
    .sort()
    .map(file => new URL(path + file, packageRoot));

const hash = createHash('sha256');
for (const input of [...sourcesIn('build/'), ...sourcesIn('src/'), new URL('../../package-lock.json', packageRoot)]) {
  hash.update(readFileSync(input));
}
const inputs = hash.digest('hex');

const only = process.argv.slice(2);
if (only.length > 0 || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== inputs) {
  mkdirSync(folder, { recursive: true });
  for (const file of sourcesIn('build/targets/')) {
    if (only.length > 0 && !only.some(name => file.pathname.endsWith(`/${name}.ts`))) continue;
    const { default: target } = (await import(file.href)) as { default: Target };
    await target(folder);
  }
  if (only.length === 0) writeFileSync(stamp, inputs);
}
