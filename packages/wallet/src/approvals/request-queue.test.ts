import { expect, it, vi } from 'vitest';
import { createRequestQueue, MAX_WAITING_PER_SITE } from './request-queue.ts';

const never = new AbortController().signal;
const gate = () => {
  let open;
  const promise = new Promise(resolve => (open = resolve));
  return { open, task: vi.fn(() => promise) };
};
const settle = () => new Promise(resolve => setImmediate(resolve));

it('runs one request at a time, in order, even after one fails', async () => {
  const inTurn = createRequestQueue();
  const first = gate();
  const second = gate();
  const failing = inTurn('a', never, () => first.task().then(() => Promise.reject(new Error('no'))));
  const next = inTurn('b', never, second.task);
  await settle();
  expect(second.task).not.toHaveBeenCalled();
  first.open();
  await expect(failing).rejects.toThrow('no');
  second.open('yes');
  expect(await next).toBe('yes');
});

it('lets a cancelled request leave at once, without letting the next one jump the queue', async () => {
  const inTurn = createRequestQueue();
  const first = gate();
  const second = gate();
  const third = gate();
  const controller = new AbortController();
  void inTurn('a', never, first.task);
  const cancelled = inTurn('a', controller.signal, second.task);
  void inTurn('a', never, third.task);
  controller.abort(new Error('cancelled'));
  await expect(cancelled).rejects.toThrow('cancelled');
  await settle();
  expect(third.task).not.toHaveBeenCalled();
  first.open();
  await vi.waitFor(() => expect(third.task).toHaveBeenCalled());
  expect(second.task).not.toHaveBeenCalled();
});

it('refuses a site that has too many waiting, and still takes other sites', async () => {
  const inTurn = createRequestQueue();
  const { open, task } = gate();
  const waiting = Array.from({ length: MAX_WAITING_PER_SITE }, () => inTurn('a', never, task));
  await expect(inTurn('a', never, task)).rejects.toMatchObject({ code: 'resource_exhausted' });
  const other = inTurn('b', never, task);
  open('done');
  await Promise.all(waiting);
  expect([await other, await inTurn('a', never, task)]).toEqual(['done', 'done']);
});
