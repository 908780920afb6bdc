import { type Jmt, put } from './jmt.ts';
import type { Write } from './update-proof.ts';

export interface StateRead {
  get(key: string): Uint8Array | undefined;
  /** The keys that start with `prefix`, in order. */
  keys(prefix: string): string[];
}

/** What follows `prefix` in each key that starts with it. */
export const namesUnder = (state: StateRead, prefix: string): string[] =>
  state.keys(prefix).map(key => key.slice(prefix.length));

/** A key with this prefix is local to the node: it is outside the Merkle tree, and raw queries do not return it. */
export const NONVERIFIABLE = 'nonverifiable/';

export const isVerifiable = (key: string): boolean => !key.startsWith(NONVERIFIABLE);

/** The committed state. */
export interface Store extends StateRead {
  commit(writes: readonly Write[]): void;
  /** The Merkle tree over the verifiable keys. Its root is the app hash. */
  tree(): Jmt;
}

export function createStore(): Store {
  const values = new Map<string, Uint8Array>();
  let tree: Jmt;
  return {
    get: key => values.get(key),
    keys: prefix => [...values.keys()].filter(key => key.startsWith(prefix)).sort(),
    tree: () => tree,
    commit(writes) {
      for (const { key, value } of writes) {
        if (isVerifiable(key)) tree = put(tree, key, value);
        if (value) values.set(key, value);
        else values.delete(key);
      }
    },
  };
}
