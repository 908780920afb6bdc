// What the daemon keeps, in one LevelDB folder.
import { mkdir, readdir } from 'node:fs/promises';
import { type KeyValueStore, storeOverFile } from '@gloam/storage';
import type { Stores } from '@gloam/wallet';
import { ClassicLevel } from 'classic-level';
import { type Level, levelDatabases, under } from './level-databases.ts';

const valuesUnder = (level: Level, prefix: string): KeyValueStore =>
  storeOverFile({
    async load(keys) {
      const stored = await level.iterator(under(prefix)).all();
      const all = stored.map(([key, json]): [string, string] => [key.slice(prefix.length), json.toString()]);
      return all.filter(([key]) => keys?.includes(key) ?? true);
    },
    save: entries =>
      level.batch(
        entries.map(([key, json]) =>
          json ? { type: 'put', key: prefix + key, value: Buffer.from(json) } : { type: 'del', key: prefix + key },
        ),
        { sync: true },
      ),
  });

async function openLevel(folder: string): Promise<Level> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // LevelDB deletes files whose names look like its own, so it gets no folder that holds anything else.
    const names = await readdir(folder);
    const other = !names.includes('LOCK') && names.find(name => name !== 'lost+found' && name !== '.DS_Store');
    if (other) throw new Error(`it holds "${other}". Give an empty folder, or a new one.`);
    // Sealed data does not compress.
    const level: Level = new ClassicLevel(folder, { valueEncoding: 'buffer', compression: false });
    await level.open();
    return level;
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    const reason = code === 'LEVEL_LOCKED' ? 'another daemon is using it.' : message;
    throw new Error(`The daemon cannot keep its data in ${folder}: ${reason}`, { cause: error });
  }
}

export async function openStores(
  folder: string,
): Promise<{ stores: Omit<Stores, 'session'>; close: () => Promise<void> }> {
  const level = await openLevel(folder);
  const copies = valuesUnder(level, 'copies/');
  const stores: Omit<Stores, 'session'> = {
    local: valuesUnder(level, 'values/'),
    secondCopy: {
      read: async () => (await copies.get(['vault'])).vault,
      write: vault => copies.set({ vault }),
      clear: () => copies.remove(['vault']),
    },
    databases: levelDatabases(level),
  };
  return { stores, close: () => level.close() };
}
