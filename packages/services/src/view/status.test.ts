import { put, tables } from '@gloam/storage';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { openServices } from '../test-support/services.ts';

const CLIENT_TIMEOUT_MS = 60_000;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** A wallet at block 7 that is not syncing, and the heights in each message of its stream. */
async function listen(status) {
  const services = await openServices({
    phrase: `${'abandon '.repeat(11)}about`,
    url: 'http://127.0.0.1',
    chainId: 'a',
  });
  await services.database.commit([put(tables.height, 7n)]);
  services.setStatus(status);
  const controller = new AbortController();
  const heard = [];
  const ended = (async () => {
    for await (const message of services.view.statusStream({}, { signal: controller.signal })) {
      heard.push(`${message.fullSyncHeight}/${message.latestKnownBlockHeight}`);
    }
  })().catch(() => undefined);
  onTestFinished(() => {
    controller.abort();
    return ended.then(services.close);
  });

  /** Lets the clock run, while sync keeps reporting that nothing has changed. */
  async function pass(ms) {
    for (let passed = 0; passed < ms; passed += 1000) {
      services.setStatus(services.wallet.status());
      await services.wallet.records();
      await vi.advanceTimersByTimeAsync(1000);
    }
  }
  return { ...services, heard, pass };
}

it('sends each new height once', async () => {
  const { database, heard, pass } = await listen({ state: 'syncing', tip: 8 });
  await pass(5000);
  await database.commit([put(tables.height, 8n)]);
  await pass(5000);
  expect(heard).toEqual(['7/8', '8/8']);
});

it("repeats its last message on a halted chain, before the official client's timeout", async () => {
  const { heard, pass } = await listen({ state: 'node_stale', tip: 7 });
  await pass(5000);
  for (let minute = 0; minute < 3; minute++) {
    heard.length = 0;
    await pass(CLIENT_TIMEOUT_MS / 2);
    expect(new Set(heard)).toEqual(new Set(['7/7']));
  }
});

it('stays open without claiming to be synced while the node has never answered', async () => {
  const { heard, pass } = await listen({ state: 'node_unreachable' });
  await pass(CLIENT_TIMEOUT_MS / 2);
  expect(heard).toEqual(['7/0']);
});
