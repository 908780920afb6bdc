import { describe, expect, it } from 'vitest';
import { createDelta } from './delta.ts';
import { rootOf } from './jmt.ts';
import { createStore } from './store.ts';

const one = Uint8Array.of(1);
const two = Uint8Array.of(2);

function seeded() {
  const store = createStore();
  store.commit([
    { key: 'a/1', value: one },
    { key: 'a/2', value: one },
  ]);
  return store;
}

describe('a state delta', () => {
  it('reads its own writes and deletions over the store, which sees neither', () => {
    const store = seeded();
    const root = rootOf(store.tree());
    const delta = createDelta(store);
    delta.put('a/0', two);
    delta.put('b/0', two);
    delta.delete('a/1');
    expect(['a/0', 'a/1', 'a/2'].map(delta.get)).toEqual([two, undefined, one]);
    expect(delta.keys('a/')).toEqual(['a/0', 'a/2']);
    expect(store.keys('')).toEqual(['a/1', 'a/2']);
    expect(rootOf(store.tree())).toEqual(root);
  });

  it('shares with a fork what came before it, and nothing after', () => {
    const delta = createDelta(seeded());
    delta.put('before', one);
    delta.pending.nullifiers.push('before');
    const fork = delta.fork();
    delta.put('parent', one);
    fork.put('child', one);
    fork.pending.nullifiers.push('child');
    expect(fork.keys('')).toEqual(['a/1', 'a/2', 'before', 'child']);
    expect(delta.keys('')).toEqual(['a/1', 'a/2', 'before', 'parent']);
    expect([delta.pending.nullifiers, fork.pending.nullifiers]).toEqual([['before'], ['before', 'child']]);
  });

  it('commits only the applied branch, and ends the others', () => {
    const store = seeded();
    const delta = createDelta(store);
    const chosen = delta.fork();
    const dropped = delta.fork();
    chosen.put('z', two);
    chosen.delete('a/1');
    dropped.put('y', two);
    expect(chosen.apply()).toEqual([
      { key: 'a/1', value: undefined },
      { key: 'z', value: two },
    ]);
    expect(store.keys('')).toEqual(['a/2', 'z']);
    for (const use of [() => dropped.apply(), () => delta.get('z'), () => chosen.put('z', one)])
      expect(use).toThrow(/already applied/);
  });
});
