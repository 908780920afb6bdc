// Reads histories from files: one given to `--replay`, or the regression tests in histories/.
import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { History } from './history.ts';

const FOLDER = join(import.meta.dirname, 'histories');

export async function readHistory(file: string): Promise<History> {
  try {
    // Unlike `readFile`'s own decoding, this drops a byte order mark.
    return v.parse(History, JSON.parse(new TextDecoder().decode(await readFile(file))));
  } catch (cause) {
    throw new Error(`Cannot read the history in ${file}: ${(cause as Error).message}`, { cause });
  }
}

/** The regression histories, keyed by file name without the extension. */
export async function savedHistories(): Promise<Map<string, History>> {
  const read = async (file: string) => [basename(file, '.json'), await readHistory(join(FOLDER, file))] as const;
  return new Map(await Promise.all((await readdir(FOLDER)).map(read)));
}
