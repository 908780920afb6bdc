import { put, tables } from '@gloam/storage';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { expect, it, onTestFinished, vi } from 'vitest';
import { all, openServices } from '../test-support/services.ts';

const FOLLOW = { 'gloam-follow': 'true' };
const END_OF_BATCH = undefined;

/** A wallet that is not syncing, with a transaction at each of these heights. */
async function walletWith(...heights) {
  const phrase = `${'abandon '.repeat(11)}about`;
  const { view, database, close } = await openServices({ phrase, url: 'http://127.0.0.1', chainId: 'a' });
  const ended = new AbortController();
  onTestFinished(() => {
    ended.abort();
    return close();
  });
  const infoAt = height => new TransactionInfo({ id: { inner: new Uint8Array(32).fill(Number(height)) }, height });
  const store = (...heights) => database.commit(heights.map(height => put(tables.transactions, infoAt(height))));
  await store(...heights);
  function follow(request) {
    const stream = view.transactionInfo(request, { headers: FOLLOW, signal: ended.signal })[Symbol.asyncIterator]();
    return async count => {
      const heard = [];
      while (heard.length < count) heard.push((await stream.next()).value.txInfo?.height);
      return heard;
    };
  }
  return { view, store, follow };
}

it('gives a follower the history and then each new transaction once, even one that sync fetched late', async () => {
  const { store, follow } = await walletWith(9n, 2n, 5n);
  const hear = follow({ startHeight: 3n });
  expect(await hear(3)).toEqual([5n, 9n, END_OF_BATCH]);
  await store(12n, 11n, 9n);
  expect(await hear(3)).toEqual([11n, 12n, END_OF_BATCH]);
  await store(1n, 7n);
  expect(await hear(2)).toEqual([7n, END_OF_BATCH]);
});

it('keeps a follower with nothing to hear from timing out', async () => {
  const { follow } = await walletWith(1n);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const hear = follow({ startHeight: 2n });
  expect(await hear(1)).toEqual([END_OF_BATCH]);
  const beat = hear(1);
  while (vi.getTimerCount() === 0) await new Promise(setImmediate);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await beat).toEqual([END_OF_BATCH]);
});

it('ends without the header, or with an end height', async () => {
  const { view } = await walletWith(2n, 5n);
  expect(await all(view.transactionInfo({}))).toHaveLength(2);
  expect(await all(view.transactionInfo({ endHeight: 4n }, { headers: FOLLOW }))).toHaveLength(1);
});
