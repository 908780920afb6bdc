import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createKeyCache } from './key-cache.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

it('reads a key once while it is in use, and again after a minute without use', async () => {
  let reads = 0;
  const keyOf = createKeyCache(async () => ++reads);
  const seen = [];
  for (const wait of [0, 50_000, 50_000, 60_000]) {
    vi.advanceTimersByTime(wait);
    seen.push(await keyOf('spend'));
  }
  expect(seen).toEqual([1, 1, 1, 2]);
});

it('does not remember a failure to read a key', async () => {
  const keyOf = createKeyCache(vi.fn().mockRejectedValueOnce(new Error('Unreadable.')).mockResolvedValue('key'));
  await expect(keyOf('spend')).rejects.toThrow('Unreadable.');
  expect(await keyOf('spend')).toBe('key');
});
