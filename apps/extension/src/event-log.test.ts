import 'fake-indexeddb/auto';
import { logEvent } from '@gloam/protocol';
import { expect, test, vi } from 'vitest';
import { keepLog, MAX_LOG_ENTRIES, readLog } from './event-log.ts';

test('keeps only the newest entries', async () => {
  vi.stubGlobal('addEventListener', () => {});
  keepLog();
  logEvent('The first');
  for (let count = 0; count < MAX_LOG_ENTRIES; count++) logEvent('A later one');
  await expect
    .poll(async () => (await readLog()).map(({ description }) => description), { timeout: 30_000 })
    .toEqual(Array(MAX_LOG_ENTRIES).fill('A later one'));
});
