import { setTimeout as sleep } from 'node:timers/promises';
import { Any } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { describe, expect, test, vi } from 'vitest';
import { STREAM_WINDOW } from './frames.ts';
import { aborted, collect, officialClient, ownClient, serve } from './test-support/harness.ts';

/** Methods that answer nothing, or one message, and then wait to be cancelled. */
const waiting = () => {
  const signals = [];
  const wait = ({ signal }) => {
    signals.push(signal);
    return aborted(signal);
  };
  const methods = {
    status: (_, context) => wait(context),
    async *statusStream(_, context) {
      const cancelled = wait(context);
      cancelled.catch(() => undefined);
      yield { fullSyncHeight: 1n };
      await cancelled;
    },
    appParameters: () => ({ parameters: { chainId: 'test' } }),
  };
  return { signals, ...serve(methods) };
};

describe.each([
  ['the official client', officialClient],
  ['our own client', ownClient],
])('%s', (_, connect) => {
  test('makes a unary call with headers both ways and a trailer', async () => {
    const { openPort } = serve({
      addressByIndex({ addressIndex }, { requestHeader, responseHeader, responseTrailer }) {
        responseHeader.set('echo', requestHeader.get('greeting'));
        responseTrailer.set('farewell', 'bye');
        return { address: { inner: new Uint8Array([addressIndex.account, 255]) } };
      },
    });
    const seen = {};
    const { address } = await connect(openPort).addressByIndex(
      { addressIndex: { account: 7 } },
      {
        headers: { greeting: 'hello' },
        onHeader: header => (seen.echo = header.get('echo')),
        onTrailer: trailer => (seen.farewell = trailer.get('farewell')),
      },
    );
    expect([...address.inner]).toEqual([7, 255]);
    expect(seen).toEqual({ echo: 'hello', farewell: 'bye' });
  });

  test.each([0, 1, STREAM_WINDOW, 1000])('receives a stream of %i messages in order', async count => {
    const heights = Array.from({ length: count }, (_, i) => 2n ** 60n + BigInt(i));
    const { openPort } = serve({
      async *statusStream() {
        for (const fullSyncHeight of heights) yield { fullSyncHeight };
      },
    });
    const received = await collect(connect(openPort).statusStream({}));
    expect(received.map(status => status.fullSyncHeight)).toEqual(heights);
  });

  test('resolves an Any field through the registry', async () => {
    const auction = new DutchAuction({ state: { seq: 3n } });
    const { openPort } = serve({
      async *auctions() {
        yield { auction: Any.pack(auction) };
      },
    });
    const [response] = await collect(connect(openPort).auctions({}));
    expect(DutchAuction.fromBinary(response.auction.value)).toEqual(auction);
  });

  test('gets the code, message and metadata of an error, also from a stream that fails at once', async () => {
    const refuse = () => {
      throw new ConnectError('The user said no.', Code.PermissionDenied, { why: 'asked' });
    };
    const view = connect(serve({ status: refuse, statusStream: refuse }).openPort);
    for (const call of [() => view.status({}), () => collect(view.statusStream({}))]) {
      const error = await call().catch(error => error);
      expect(error).toBeInstanceOf(ConnectError);
      expect(error).toMatchObject({ code: Code.PermissionDenied, rawMessage: 'The user said no.' });
      expect(error.metadata.get('why')).toBe('asked');
    }
  });

  test('reads every message before a late error, which has the prefix that dapps look for', async () => {
    const { openPort } = serve({
      async *statusStream() {
        for (let i = 0; i < 10; i++) yield {};
        throw new ConnectError('The user said no.', Code.PermissionDenied);
      },
    });
    const received = [];
    const readSlowly = async () => {
      for await (const status of connect(openPort).statusStream({})) received.push(await sleep(5, status));
    };
    await expect(readSlowly()).rejects.toThrow(/^\[permission_denied\] The user said no\.$/);
    expect(received).toHaveLength(10);
  });

  test('cancels the method of a unary call and of a stream', async () => {
    const { openPort, signals } = waiting();
    const view = connect(openPort);
    const controller = new AbortController();
    const { signal } = controller;
    const outcomes = Promise.allSettled([view.status({}, { signal }), collect(view.statusStream({}, { signal }))]);
    await vi.waitFor(() => expect(signals).toHaveLength(2));
    controller.abort();
    const [unary, stream] = await outcomes;
    expect(unary.reason.code).toBe(Code.Canceled);
    expect(stream.status).toBe('rejected');
    await vi.waitFor(() => expect(signals.map(signal => signal.aborted)).toEqual([true, true]));
  });

  test('cancels the method when a call or a stream times out', async () => {
    const { openPort, signals } = waiting();
    const view = connect(openPort);
    await expect(view.status({}, { timeoutMs: 200 })).rejects.toMatchObject({ code: Code.DeadlineExceeded });
    await expect(collect(view.statusStream({}, { timeoutMs: 200 }))).rejects.toThrow('[deadline_exceeded]');
    await vi.waitFor(() => expect(signals.map(signal => signal.aborted)).toEqual([true, true]));
  });

  test('holds back a stream that nobody reads', async () => {
    let produced = 0;
    const { openPort } = serve({
      async *statusStream() {
        for (;;) yield { fullSyncHeight: BigInt(produced++) };
      },
    });
    await connect(openPort).statusStream({})[Symbol.asyncIterator]().next();
    await vi.waitFor(() => expect(produced).toBeGreaterThanOrEqual(STREAM_WINDOW));
    await sleep(100);
    expect(produced).toBeLessThan(2 * STREAM_WINDOW);
  });

  test('ends open calls as unavailable when the server dies, repeats none, and reconnects for the next', async () => {
    const { openPort, connections, signals } = waiting();
    const view = connect(openPort);
    expect(connections).toHaveLength(0);
    const outcomes = Promise.allSettled([view.status({}), collect(view.statusStream({}))]);
    await vi.waitFor(() => expect(signals).toHaveLength(2));
    connections[0].kill();
    for (const { reason } of await outcomes) expect(reason.message).toMatch(/^\[unavailable\]/);
    expect(connections).toHaveLength(1);
    expect((await view.appParameters({})).parameters.chainId).toBe('test');
    expect(connections).toHaveLength(2);
    expect(signals).toHaveLength(2);
  });

  test('fails as unavailable while no port can be opened', async () => {
    const view = connect(() => {
      throw new Error('Extension context invalidated.');
    });
    await expect(view.status({})).rejects.toMatchObject({ code: Code.Unavailable });
  });

  test('ends open calls with the reason for which the server closed', async () => {
    const { openPort, connections, signals } = waiting();
    const view = connect(openPort);
    const outcomes = Promise.allSettled([view.status({}), collect(view.statusStream({}))]);
    await vi.waitFor(() => expect(signals).toHaveLength(2));
    connections[0].server.close(new ConnectError('Revoked.', Code.PermissionDenied));
    expect(signals.map(signal => signal.aborted)).toEqual([true, true]);
    for (const { reason } of await outcomes) expect(reason.message).toBe('[permission_denied] Revoked.');
  });
});

test("the official client's timeout limits the gaps in a stream, not its length", async () => {
  const { openPort } = serve({
    async *statusStream() {
      for (let i = 0; i < 30; i++) yield await sleep(50, {});
    },
  });
  expect(await collect(officialClient(openPort).statusStream({}, { timeoutMs: 1000 }))).toHaveLength(30);
});

test("our own client gets a stream's trailer", async () => {
  const { openPort } = serve({
    async *statusStream(_, { responseTrailer }) {
      yield {};
      responseTrailer.set('total', '1');
    },
  });
  let total;
  await collect(ownClient(openPort).statusStream({}, { onTrailer: trailer => (total = trailer.get('total')) }));
  expect(total).toBe('1');
});
