import { Code } from '@connectrpc/connect';
import { typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { createQuota, LIMITS } from './limits.ts';
import { serveChannel } from './server.ts';
import { aborted, collect, ownClient, pagePort, portPair, serve } from './test-support/harness.ts';

const STATUS = { '@type': 'type.googleapis.com/penumbra.view.v1.StatusRequest' };
const status = () => ({ fullSyncHeight: 5n });
const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 1);

afterEach(() => vi.useRealTimers());

/** Posts raw frames as a page would, or straight to the server as a subverted relay would. */
const rawEnds = {
  page(openPort, listener) {
    const port = pagePort(openPort);
    port.onmessage = ({ data }) => listener(data);
    return port;
  },
  server(openPort, listener) {
    const port = openPort();
    port.onMessage.addListener(listener);
    return port;
  },
};
const raw = (end, openPort) => {
  const waiting = new Map();
  const port = rawEnds[end](openPort, reply => waiting.get(reply.requestId)?.(reply));
  const ask = frame =>
    new Promise(resolve => {
      const requestId = crypto.randomUUID();
      waiting.set(requestId, resolve);
      port.postMessage({ ...frame, requestId });
    });
  return { port, ask };
};

const REFUSED = [
  ['no message', {}, 'invalid_argument'],
  ['no type', { message: {} }, 'invalid_argument'],
  ['an unknown type', { message: { '@type': 'x/no.Such' } }, 'unimplemented'],
  [
    'a field of the wrong type',
    { message: { '@type': 'x/penumbra.view.v1.NotesRequest', assetId: 1 } },
    'invalid_argument',
  ],
  ['a bad header', { message: STATUS, header: { 'a b': 'c' } }, 'invalid_argument'],
  ['too many characters', { message: { ...STATUS, x: 'x'.repeat(LIMITS.requestSize) } }, 'resource_exhausted'],
  ['too many levels', { message: { ...STATUS, x: nested(LIMITS.requestDepth, x => [x]) } }, 'resource_exhausted'],
];

test.each(['page', 'server'].flatMap(end => REFUSED.map(row => [end, ...row])))(
  'the %s end refuses a request with %s, and carries on',
  async (end, _, frame, code) => {
    const { ask } = raw(end, serve({ status }).openPort);
    expect((await ask(frame)).error.code).toBe(code);
    expect((await ask({ message: STATUS })).message.fullSyncHeight).toBe('5');
  },
);

test('accepts a request just inside the limits, and skips fields that it does not know', async () => {
  const { ask } = raw('page', serve({ status }).openPort);
  const message = {
    ...STATUS,
    long: 'x'.repeat(LIMITS.requestSize - 1000),
    deep: nested(LIMITS.requestDepth - 1, x => [x]),
  };
  expect((await ask({ message })).message.fullSyncHeight).toBe('5');
});

test('refuses what a MessagePort can carry but JSON cannot, without opening a port', async () => {
  const { openPort, connections } = serve({ status });
  const { ask } = raw('page', openPort);
  const cycle = {};
  cycle.again = cycle;
  for (const [x, code] of [
    [1n, 'invalid_argument'],
    [new Uint8Array(3), 'invalid_argument'],
    [NaN, 'invalid_argument'],
    [cycle, 'resource_exhausted'],
    [nested(50, x => [x, x]), 'resource_exhausted'],
    [new Array(2 ** 30), 'resource_exhausted'],
  ]) {
    expect((await ask({ message: { ...STATUS, x } })).error.code).toBe(code);
  }
  expect(connections).toHaveLength(0);
});

test.each(['page', 'server'])('the %s end still answers after any frame at all', async end => {
  const { port, ask } = raw(end, serve({ status }).openPort);
  const anything = end === 'page' ? fc.anything({ withBigInt: true, withMap: true }) : fc.jsonValue();
  const typed = fc
    .tuple(fc.constantFrom(...Object.values(ViewService.methods)), fc.jsonValue(), fc.nat())
    .map(([{ I }, value, n]) => ({ '@type': I.typeName, [I.fields.list().at(n % 2 ? 0 : -1)?.jsonName]: value }));
  const frame = fc.record(
    { requestId: fc.constantFrom('a', 'b', 1), message: fc.oneof(anything, typed), header: anything },
    { requiredKeys: ['requestId'] },
  );
  const control = fc.record({ requestId: fc.constant('a'), abort: anything, more: anything }, { requiredKeys: [] });
  await fc.assert(
    fc.asyncProperty(fc.oneof(anything, frame, frame, control), async junk => {
      fc.pre(junk !== false);
      port.postMessage(junk);
      expect((await ask({ message: STATUS })).message.fullSyncHeight).toBe('5');
    }),
    { numRuns: 500 },
  );
});

test('answers a call on a port that the page has closed, instead of leaving it to hang', async () => {
  const { port, ask } = raw('page', serve({ status }).openPort);
  port.postMessage(false);
  expect((await ask({ message: STATUS })).error.code).toBe('unavailable');
});

test('keeps the text of an uncoded error from the caller', async () => {
  const transport = { unary: () => Promise.reject(new TypeError('https://my-node.test failed')) };
  const view = ownClient(serve({}, { transport }).openPort);
  await expect(view.status({})).rejects.toMatchObject({ code: Code.Internal, rawMessage: 'internal error' });
});

test('counts streams across the channels of one quota, spares other callers, and frees them when they end', async () => {
  let open = 0;
  const methods = {
    status,
    async *statusStream(_, { signal }) {
      open++;
      yield await aborted(signal);
    },
    async *assets() {
      yield {};
    },
  };
  const { openPort } = serve(methods, { quota: createQuota() });
  const [first, second] = [ownClient(openPort), ownClient(openPort)];
  const controller = new AbortController();
  const held = Promise.allSettled(
    Array.from({ length: LIMITS.openStreams }, () => collect(first.statusStream({}, { signal: controller.signal }))),
  );
  await vi.waitFor(() => expect(open).toBe(LIMITS.openStreams), 30_000);
  await expect(collect(second.assets({}))).rejects.toMatchObject({ code: Code.ResourceExhausted });
  expect((await second.status({})).fullSyncHeight).toBe(5n);
  expect(await collect(ownClient(serve(methods).openPort).assets({}))).toHaveLength(1);
  controller.abort();
  await held;
  expect(await collect(first.assets({}))).toHaveLength(1);
});

test('limits open calls, and the rate of calls until time has passed', () => {
  vi.useFakeTimers();
  const crowded = createQuota();
  const releases = Array.from({ length: LIMITS.openCalls }, () => crowded.admit(false));
  expect(() => crowded.admit(false)).toThrow('More than 4096 calls are open');
  releases[0]();
  crowded.admit(false);

  const hurried = createQuota();
  for (let i = 0; i < LIMITS.burst; i++) hurried.admit(false)();
  expect(() => hurried.admit(false)).toThrow('calls a second');
  vi.advanceTimersByTime(1000);
  for (let i = 0; i < LIMITS.callsPerSecond; i++) hurried.admit(false)();
  expect(() => hurried.admit(false)).toThrow('calls a second');
});

test('has the client send something every 20 s while a call waits, and nothing once it has ended', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const [near, far] = portPair();
  let answer;
  const unary = (_, { O }) =>
    new Promise(resolve => (answer = () => resolve({ message: new O(), header: [], trailer: [] })));
  serveChannel(far, { transport: { unary }, services: [ViewService], registry: typeRegistry });
  let received = 0;
  far.onMessage.addListener(() => received++);
  const call = ownClient(() => near).status({});
  await vi.waitFor(() => expect(answer).toBeDefined());
  vi.advanceTimersByTime(600_000);
  await vi.waitFor(() => expect(received).toBe(1 + 30));
  answer();
  await call;
  expect(vi.getTimerCount()).toBe(0);
});

test('refuses services in which a request does not select one method', () => {
  const options = { transport: {}, services: [ViewService, ViewService], registry: typeRegistry };
  expect(() => serveChannel(portPair()[0], options)).toThrow(/^Two methods take penumbra\.view\.v1\./);
});
