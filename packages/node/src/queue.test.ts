// On a simulated clock, so that these show the queue's rules and not the machine's speed.
import { sleep } from '@gloam/protocol';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createQueue } from './queue.ts';
import { createSend } from './send.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] }));
afterEach(() => void vi.useRealTimers().unstubAllGlobals());

/** `answer` gives a response's status and headers. Each request is logged as it leaves. */
function nodeThat(answer, delayMs = 0) {
  const log = [];
  vi.stubGlobal('fetch', async name => {
    const init = answer(name) ?? {};
    log.push({ name, at: performance.now(), status: init.status ?? 200 });
    if (delayMs) await sleep(delayMs);
    return new Response('', init);
  });
  const send = createSend({ url: '' }, createQueue());
  return { log, ask: (name, priority = name, signal) => send(name, { signal }, { priority }) };
}

/** Two ways that gateways count: over the last second, and as nginx's leaky bucket with no burst. */
const LIMITERS = {
  window(limit) {
    let admitted = [];
    return now => (admitted = admitted.filter(at => at > now - 1000)).length < limit && admitted.push(now) > 0;
  },
  bucket(limit) {
    let last = -Infinity;
    return now => now - last >= 1000 / limit && (last = now) === now;
  },
};

it.each([
  ['window', 10, undefined],
  ['window', 10, '1'],
  ['bucket', 10, undefined],
  ['window', 3, undefined],
  ['window', 30, undefined],
])('uses over four fifths of a %s of %i requests a second, with Retry-After %s', async (kind, limit, retryAfter) => {
  const admits = LIMITERS[kind](limit);
  const refusal = { status: 429, headers: retryAfter && { 'retry-after': retryAfter } };
  const { log, ask } = nodeThat(() => (admits(performance.now()) ? {} : refusal), 150);
  let left = 100 * limit;
  const lanes = Array.from({ length: 8 }, async () => {
    while (left-- > 0) await ask('history');
  });
  await Promise.all([...lanes, vi.runAllTimersAsync()]);
  const seconds = (log.at(-1).at - log[0].at) / 1000;
  expect(100 / seconds).toBeGreaterThan(0.8);
  expect(log.filter(({ status }) => status === 429).length / log.length).toBeLessThan(0.1);
});

it.each([
  ['seconds', { 'retry-after': '3' }],
  [
    "a date by the node's clock",
    { date: 'Fri, 01 Jan 2027 00:00:00 GMT', 'retry-after': 'Fri, 01 Jan 2027 00:00:03 GMT' },
  ],
])('keeps quiet for a Retry-After in %s, and then goes by priority', async (_, headers) => {
  const { log, ask } = nodeThat(() => (log.length ? {} : { status: 429, headers }));
  const first = ask('first', 'history');
  await vi.advanceTimersByTimeAsync(10);
  const rest = ['history', 'read', 'blocks', 'check', 'broadcast'].map(priority => ask(priority));
  await Promise.all([first, ...rest, vi.runAllTimersAsync()]);
  expect(log.map(({ name }) => name)).toEqual(['first', 'broadcast', 'check', 'blocks', 'read', 'first', 'history']);
  expect(log[1].at - log[0].at).toBeGreaterThanOrEqual(3000);
});

it('tells a caller at once of a wait that is too long for it, lets history wait, and drops what is cancelled', async () => {
  const { log, ask } = nodeThat(() => (log.length ? {} : { status: 429, headers: { 'retry-after': '120' } }));
  await expect(ask('check')).rejects.toThrow('(HTTP 429), and wants 2 min of quiet');
  const controller = new AbortController();
  const cancelled = ask('cancelled', 'history', controller.signal);
  const kept = ask('history');
  controller.abort(new Error('cancelled'));
  await expect(cancelled).rejects.toThrow('cancelled');
  await Promise.all([kept, vi.runAllTimersAsync()]);
  expect(log.map(({ name }) => name)).toEqual(['check', 'history']);
});

it('holds nothing back from a node that has never refused', async () => {
  const { log, ask } = nodeThat(() => ({}));
  await Promise.all(Array.from({ length: 500 }, () => ask('history')));
  expect(new Set(log.map(({ at }) => at)).size).toBe(1);
});
