// A key-value store over any backend that can save a few values atomically, for platforms that have no such store.
import { createListeners } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import type { KeyValueStore, StoreChanges } from './stores.ts';

type Values = Record<string, unknown>;

/** Each value is held as JSON. Nothing else may write it. */
export interface ValuesFile {
  load(keys?: string[]): Promise<[key: string, json: string][]>;
  /** Must be atomic, and survive a loss of power. An entry with no JSON removes its key. */
  save(entries: [key: string, json: string | undefined][]): Promise<void>;
}

const parse = (json: string | undefined): unknown => (json === undefined ? undefined : JSON.parse(json));

export function storeOverFile(file: ValuesFile): KeyValueStore {
  const mutex = new Mutex();
  const changed = createListeners<[StoreChanges]>();
  const load: ValuesFile['load'] = keys => mutex.runExclusive(() => file.load(keys));

  async function change(values: Values): Promise<void> {
    const wanted = Object.entries(values).map(([key, value]): [string, string | undefined] => [
      key,
      JSON.stringify(value),
    ]);
    const changes = await mutex.runExclusive(async () => {
      const before = new Map(await file.load(Object.keys(values)));
      const differing = wanted.filter(([key, json]) => json !== before.get(key));
      if (differing.length > 0) await file.save(differing);
      return differing.map(
        ([key, json]) => [key, { oldValue: parse(before.get(key)), newValue: parse(json) }] as const,
      );
    });
    if (changes.length > 0) changed.emit(Object.fromEntries(changes));
  }

  return {
    get: async keys => Object.fromEntries((await load(keys)).map(([key, json]) => [key, parse(json)])),
    set: change,
    remove: keys => change(Object.fromEntries(keys.map(key => [key, undefined]))),
    keys: async () => (await load()).map(([key]) => key),
    onChange: changed.add,
  };
}
