import { Code } from '@connectrpc/connect';
import { typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { STREAM_WINDOW } from './frames.ts';
import { createQuota, LIMITS } from './limits.ts';
import { serveChannel } from './server.ts';
import { aborted, collect, officialClient, ownClient, pagePort, portPair, serve } from './test-support/harness.ts';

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
  [
    '1,390,000 empty outputs',
    { message: { '@type': 'x/penumbra.view.v1.TransactionPlannerRequest', outputs: Array(1_390_000).fill({}) } },
    'resource_exhausted',
  ],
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
  const first = ownClient(openPort);
  const second = ownClient(openPort);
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
  const releases = Array.from({ length: LIMITS.openCalls }, () => crowded.admit(false, 1));
  expect(() => crowded.admit(false, 1)).toThrow('More than 4096 calls are open');
  releases[0]();
  crowded.admit(false, 1);

  const hurried = createQuota();
  for (let i = 0; i < LIMITS.burst; i++) hurried.admit(false, 1)();
  expect(() => hurried.admit(false, 1)).toThrow('calls a second');
  vi.advanceTimersByTime(1000);
  for (let i = 0; i < LIMITS.callsPerSecond; i++) hurried.admit(false, 1)();
  expect(() => hurried.admit(false, 1)).toThrow('calls a second');
});

test('counts a large request as many calls', () => {
  vi.useFakeTimers();
  const quota = createQuota();
  const admitLargest = () => quota.admit(false, LIMITS.requestSize);
  const releases = Array.from({ length: 4 }, admitLargest);
  expect(admitLargest).toThrow('More than 4096 calls are open, with this large request counted as 1024.');
  releases.forEach(release => release());
  for (let i = 0; i < 5; i++) admitLargest()();
  expect(admitLargest).toThrow('calls a second');
  quota.admit(false, 100);
});

test("refuses a flood in the page's own process, and another page carries on", async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const { openPort } = serve({ status });
  let forwarded = 0;
  const { ask } = raw('page', () => {
    const port = openPort();
    return {
      ...port,
      postMessage: frame => {
        forwarded++;
        port.postMessage(frame);
      },
    };
  });
  const message = { '@type': 'x/no.Such', padding: 'x'.repeat(99.5 * LIMITS.callSize) };
  const codes = [];
  for (let i = 0; i < 110; i++) codes.push((await ask({ message })).error.code);
  expect(codes).toEqual([...Array(100).fill('unimplemented'), ...Array(10).fill('resource_exhausted')]);
  expect(forwarded).toBe(100);
  expect((await raw('page', openPort).ask({ message: STATUS })).message.fullSyncHeight).toBe('5');
});

test('gives a stream whole and in order, however its reader is hurried or held by stray frames', async () => {
  const length = 3 * STREAM_WINDOW;
  const { openPort } = serve({
    async *statusStream() {
      for (let height = 1; height <= length; height++) yield { fullSyncHeight: BigInt(height) };
    },
  });
  const message = { '@type': 'x/penumbra.view.v1.StatusStreamRequest' };
  const stray = fc.oneof(
    fc.record({ more: fc.oneof(fc.jsonValue(), fc.double(), fc.integer()) }),
    fc.record({ message: fc.oneof(fc.jsonValue(), fc.constant(message)) }),
    fc.record({ chunk: fc.jsonValue(), done: fc.boolean(), error: fc.jsonValue() }, { requiredKeys: [] }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(stray, { maxLength: 20 }), async strays => {
      const port = openPort();
      const heights = [];
      const post = frame => port.postMessage({ ...frame, requestId: 'a' });
      const last = await new Promise(resolve => {
        port.onMessage.addListener(frame => {
          if (!frame.chunk) return resolve(frame);
          const count = heights.push(Number(frame.chunk.fullSyncHeight));
          post(strays[count - 1] ?? { more: 2 });
        });
        post({ message });
      });
      expect([last.done, heights]).toEqual([true, Array.from({ length }, (_, at) => at + 1)]);
    }),
    { numRuns: 50 },
  );
});

test.each([
  ['our', ownClient],
  ['the official', officialClient],
])('%s client sees a repeatable call through the loss of its port, and no other', async (_, clientOf) => {
  let served = 0;
  const { openPort, connections } = serve({
    status: (_, { signal }) => aborted(signal),
    async *broadcastTransaction(_, { signal }) {
      // The first server dies before it replies, and the second after.
      if (++served > 1) yield { status: { case: 'broadcastSuccess', value: {} } };
      if (served < 3) yield await Promise.all([connections.at(-1).kill(), aborted(signal)]);
      yield { status: { case: 'confirmed', value: {} } };
    },
  });
  const view = clientOf(openPort, ['penumbra.view.v1.BroadcastTransactionRequest']);
  const [other, broadcast] = await Promise.allSettled([view.status({}), collect(view.broadcastTransaction({}))]);
  expect(other.reason.code).toBe(Code.Unavailable);
  expect([served, broadcast.value.at(-1).status.case]).toEqual([3, 'confirmed']);
});

test('gives up on a repeatable call whose server always dies', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const { openPort, connections } = serve({
    status(_, { signal }) {
      connections.at(-1).kill();
      return aborted(signal);
    },
  });
  const call = ownClient(openPort, ['penumbra.view.v1.StatusRequest']).status({});
  const clock = setInterval(() => vi.advanceTimersByTime(1000), 1);
  await expect(call.finally(() => clearInterval(clock))).rejects.toThrow('may or may not have taken effect');
  expect(connections).toHaveLength(9);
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
