import { Code, ConnectError, createClient, createRouterTransport } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol';
import { UM } from '@gloam/protocol/test-support/wallet';
import { ViewService } from '@penumbra-zone/protobuf';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openChannel } from './client.ts';
import { pipeOver, serialize } from './frames.ts';
import { serveMethods, untilCancelled } from './server.ts';
import { serveServices, transportOver } from './services.ts';

function connectTo(methods) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  return { ...openChannel(pipeOver(port1)), cancelCalls: serveMethods(pipeOver(port2), methods) };
}

test('carries amounts, bytes and protobuf messages as they are', async () => {
  const value = { amount: 2n ** 100n, assetId: UM, bytes: Uint8Array.of(1, 2), none: undefined, list: [null, '</b>'] };
  const echoed = await connectTo({ echo: request => request }).call('echo', value);
  expect(echoed).toStrictEqual(value);
});

test('sends only the bytes of a view, and not the rest of its buffer', () => {
  const view = new Uint8Array(1000).fill(7).subarray(10, 12);
  expect(serialize(view)).toBe(serialize(Uint8Array.of(7, 7)));
});

test("rejects with the method's error, and for a method or a result that cannot be", async () => {
  const { call } = connectTo({
    fail: () => Promise.reject(new GloamError('not_found', 'No such wallet.')),
    deny: () => Promise.reject(new GloamError('permission_denied', 'No.', { reason: { kind: 'denied' } })),
    unsendable: () => () => {},
  });
  await expect(call('fail', {})).rejects.toMatchObject({ code: 'not_found', message: 'No such wallet.' });
  await expect(call('deny', {})).rejects.toMatchObject({ reason: { kind: 'denied' } });
  await expect(call('constructor', {})).rejects.toMatchObject({ code: 'unimplemented' });
  await expect(call('unsendable', {})).rejects.toMatchObject({ code: 'internal' });
});

test('stops a subscription when it is cancelled, and when its caller is gone', async () => {
  const stop = vi.fn();
  const { call, cancelCalls, close } = connectTo({
    watch(_, { signal, onUpdate }) {
      onUpdate('first');
      return untilCancelled(signal, stop);
    },
  });
  const controller = new AbortController();
  const cancelled = call('watch', {}, { signal: controller.signal, onUpdate: () => controller.abort('enough') });
  await expect(cancelled).rejects.toBe('enough');
  await expect.poll(() => stop.mock.calls).toHaveLength(1);

  const onUpdate = vi.fn();
  const open = call('watch', {}, { onUpdate });
  await expect.poll(() => onUpdate.mock.calls).toEqual([['first']]);
  cancelCalls();
  close(new Error('It is gone.'));
  await expect(open).rejects.toThrow('It is gone.');
  await expect(call('watch', {})).rejects.toThrow('It is gone.');
  expect(stop).toHaveBeenCalledTimes(2);
});

test("carries a service's replies, streams, headers and errors", async () => {
  const services = createRouterTransport(router =>
    router.service(ViewService, {
      status: (_, { requestHeader }) => ({ fullSyncHeight: BigInt(requestHeader.get('height')) }),
      async *statusStream() {
        for (const fullSyncHeight of [1n, 2n]) yield { fullSyncHeight };
      },
      walletId: () => Promise.reject(new ConnectError('It is locked.', Code.Unauthenticated)),
    }),
  );
  const { call } = connectTo({ callService: serveServices(services, [ViewService]) });
  const view = createClient(
    ViewService,
    transportOver((request, options) => call('callService', request, options)),
  );

  expect(await view.status({}, { headers: { height: '7' } })).toMatchObject({ fullSyncHeight: 7n });
  const heights = [];
  for await (const { fullSyncHeight } of view.statusStream({})) heights.push(fullSyncHeight);
  expect(heights).toEqual([1n, 2n]);
  await expect(view.walletId({})).rejects.toMatchObject({ code: Code.Unauthenticated, rawMessage: 'It is locked.' });
});
