import { zipSync } from 'fflate';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** A zip's times have no zone, so a local date gives the same bytes everywhere. */
const FIXED_TIME = new Date(2000, 0, 1, 12);

type Files = Record<string, Buffer>;

/** By their paths, in order. */
export function filesIn(folder: string): Files {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(name => statSync(join(folder, name)).isFile())
    .map(name => name.replaceAll(sep, '/'))
    .sort();
  return Object.fromEntries(names.map(name => [name, readFileSync(join(folder, name))]));
}

/** Its bytes depend only on the names and contents of the files. */
export const zipOf = (files: Files): Uint8Array => zipSync(files, { mtime: FIXED_TIME });

/** The store refuses a manifest with a `key`, and gives the extension an id of its own. */
export function forChromeStore(files: Files): Files {
  const { key: _key, ...manifest } = JSON.parse(String(files['manifest.json'])) as { key?: string };
  return { ...files, 'manifest.json': Buffer.from(JSON.stringify(manifest, null, 2)) };
}
