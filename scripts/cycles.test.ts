import { expect, it } from 'vitest';
import { findCycles } from './cycles.ts';

const cyclesIn = imports => findCycles(new Map(Object.entries(imports)));

it('lets a folder stand between two files beside it', () => {
  expect(cyclesIn({ 'src/router': ['src/view/notes', 'src/call'], 'src/view/notes': ['src/call'] })).toEqual([]);
});

it('finds a cycle of files, and one of folders whose files have none', () => {
  expect(cyclesIn({ a: ['b'], b: ['c'], c: ['b'] })).toEqual([['b → c', 'c → b']]);
  expect(cyclesIn({ 'x/a/1': ['x/b/deep/1'], 'x/b/2': ['x/a/2'] })).toEqual([['x/a/1 → x/b/deep/1', 'x/b/2 → x/a/2']]);
});
