import { zipSync } from 'fflate';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** A zip's times have no zone, so a local date gives the same bytes everywhere. */
const FIXED_TIME = new Date(2000, 0, 1, 12);

/** A zip whose bytes depend only on the names and contents of the folder's files. */
export function zipFolder(folder: string): Uint8Array {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(name => statSync(join(folder, name)).isFile())
    .map(name => name.replaceAll(sep, '/'))
    .sort();
  return zipSync(Object.fromEntries(names.map(name => [name, readFileSync(join(folder, name))])), {
    mtime: FIXED_TIME,
  });
}
