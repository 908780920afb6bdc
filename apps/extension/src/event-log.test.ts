import 'fake-indexeddb/auto';
import { logEvent } from '@gloam/protocol';
import { expect, test, vi } from 'vitest';
import { keepLog, MAX_LOG_ENTRIES, readLog } from './event-log.ts';

test('keeps only the newest entries', async () => {
  vi.stubGlobal('addEventListener', () => {});
  keepLog();
  logEvent('The first');
  const later = Array.from({ length: MAX_LOG_ENTRIES }, (_, count) => `Event ${count}`);
  later.forEach(description => logEvent(description));
  await expect
    .poll(async () => (await readLog()).map(({ description }) => description), { timeout: 30_000 })
    .toEqual(later);
});
