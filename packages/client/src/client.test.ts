// One suite for this client and the published one, so that a dapp can switch by changing an import.
import { Code, ConnectError } from '@connectrpc/connect';
import * as published from '@penumbra-zone/client';
import { AppService, jsonOptions, ViewService } from '@penumbra-zone/protobuf';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import * as ours from './index.ts';
import { aborted, addProvider, CHANNELS, collect, emptyPage, MANIFEST } from './test-support/provider.ts';

const ABSENT = 'https://absent.test';
const heightOnly = { status: () => ({ fullSyncHeight: 7n }) };

describe.each([
  ['@gloam/client', ours],
  ['@penumbra-zone/client', published],
])('%s', (_name, library) => {
  const { createPenumbraClient, PenumbraClient } = library;
  beforeEach(() => {
    emptyPage();
    vi.spyOn(console, 'warn').mockReturnValue();
  });

  it('finds nothing in a page with no wallet', async () => {
    expect(PenumbraClient.getProviders()).toEqual({});
    expect(PenumbraClient.getProviderManifests()).toEqual({});
    for (const method of ['getProviderManifest', 'isProviderConnected', 'getProviderState']) {
      expect(PenumbraClient[method](ABSENT)).toBeUndefined();
    }
    const client = createPenumbraClient();
    for (const field of ['origin', 'provider', 'manifest', 'connected', 'state', 'port', 'transport']) {
      expect(client[field], field).toBeUndefined();
    }
    await expect(client.connect()).rejects.toBeInstanceOf(library.PenumbraProviderNotAvailableError);
    expect(() => client.service(ViewService)).toThrow(library.PenumbraProviderNotAvailableError);
    await expect(client.disconnect()).resolves.toBeUndefined();
  });

  it('inspects every provider without connecting to any', async () => {
    const first = addProvider();
    const second = addProvider({ approved: true });
    expect(PenumbraClient.getProviders()).toEqual({ [first.origin]: first.provider, [second.origin]: second.provider });
    expect([first, second].map(({ origin }) => PenumbraClient.isProviderConnected(origin))).toEqual([false, true]);
    expect(PenumbraClient.getProviderState(second.origin)).toBe(library.PenumbraState.Connected);
    const manifests = PenumbraClient.getProviderManifests();
    expect(Object.keys(manifests)).toEqual([first.origin, second.origin]);
    const { name, icons } = await manifests[first.origin];
    expect([name, await icons[128].text()]).toEqual([MANIFEST.name, 'pixels']);
    expect((await PenumbraClient.getProviderManifest(second.origin)).version).toBe(MANIFEST.version);
    expect(first.provider.connect).not.toHaveBeenCalled();
  });

  it('does not believe a provider whose manifest is missing, elsewhere or incomplete', async () => {
    const manifestOf = ({ origin }) => PenumbraClient.getProviderManifest(origin);
    const NotAvailable = library.PenumbraProviderNotAvailableError;
    await expect(manifestOf(addProvider({ manifest: null }))).rejects.toBeInstanceOf(NotAvailable);
    const borrower = addProvider();
    borrower.provider.manifest = addProvider().provider.manifest;
    await expect(manifestOf(borrower)).rejects.toBeInstanceOf(NotAvailable);
    for (const flaw of [{ name: 1 }, { description: undefined }, { icons: { 16: 'icon.png' } }]) {
      await expect(manifestOf(addProvider({ manifest: { ...MANIFEST, ...flaw } }))).rejects.toBeInstanceOf(TypeError);
    }
  });

  it('attaches once, to one provider', async () => {
    const { origin, provider } = addProvider();
    const other = addProvider();
    const client = new PenumbraClient(origin);
    expect(client).toMatchObject({ origin, provider, manifest: undefined, connected: false, state: 'Disconnected' });
    const manifest = await client.attach(origin);
    expect(client.manifest).toBe(manifest);
    expect(await client.attach(origin)).toBe(manifest);
    await expect(client.attach(other.origin)).rejects.toThrow('already attached');
    await expect(client.connect(other.origin)).rejects.toThrow('already attached');
    expect(() => client.service(ViewService)).toThrow(library.PenumbraProviderNotConnectedError);
    expect(provider.connect).not.toHaveBeenCalled();
  });

  it('asks the provider once, however often it is told to connect, and announces each state', async () => {
    const { origin, provider } = addProvider();
    const client = createPenumbraClient();
    const heard = vi.fn();
    const deaf = vi.fn();
    const stop = new AbortController();
    client.onConnectionStateChange(heard, stop.signal);
    client.onConnectionStateChange(deaf, AbortSignal.abort());
    await Promise.all([client.connect(origin), client.connect(origin)]);
    await client.connect();
    expect(provider.connect).toHaveBeenCalledOnce();
    expect(await client.port).toBeInstanceOf(MessagePort);
    expect(client).toMatchObject({ connected: true, state: 'Connected', transport: expect.anything() });
    stop.abort();
    await client.disconnect();
    expect(heard.mock.calls.flat()).toEqual(['Disconnected', 'Pending', 'Connected'].map(state => ({ origin, state })));
    expect(deaf).not.toHaveBeenCalled();
  });

  it('passes on a refusal with its cause, and can ask again', async () => {
    const { origin, user } = addProvider();
    user.mockResolvedValueOnce(false);
    const client = createPenumbraClient();
    await expect(client.connect(origin)).rejects.toMatchObject({ cause: library.PenumbraRequestFailure.Denied });
    expect(client).toMatchObject({ connected: false, transport: undefined });
    await client.connect();
    expect(client.connected).toBe(true);
  });

  it('gives an approved site a service with no call to connect', async () => {
    const { origin, user } = addProvider({ approved: true, methods: heightOnly });
    expect((await createPenumbraClient(origin).service(ViewService).status({})).fullSyncHeight).toBe(7n);
    expect(user).not.toHaveBeenCalled();
  });

  it.each([
    ['the site disconnects', ({ client }) => client.disconnect()],
    ['the user revokes it', ({ setState }) => setState('Disconnected')],
  ])('drops the connection and its service clients when %s', async (_when, end) => {
    const { origin, setState } = addProvider({ methods: heightOnly });
    const client = createPenumbraClient();
    await client.connect(origin);
    const view = client.service(ViewService);
    expect(client.service(ViewService)).toBe(view);
    await end({ client, setState });
    expect(client).toMatchObject({ origin, connected: false, port: undefined, transport: undefined });
    expect(() => client.service(ViewService)).toThrow(library.PenumbraProviderNotConnectedError);
    await client.connect();
    expect(client.service(ViewService)).not.toBe(view);
    expect((await client.service(ViewService).status({})).fullSyncHeight).toBe(7n);
  });

  it('fails open calls when the provider ends the port, and then gets another', async () => {
    const { origin, provider } = addProvider({ approved: true, methods: heightOnly });
    const { port1, port2 } = new MessageChannel();
    port2.onmessage = () => {
      port2.postMessage(false);
      port2.close();
    };
    provider.connect.mockResolvedValueOnce(port1);
    const client = createPenumbraClient(origin);
    await expect(client.service(ViewService).status({})).rejects.toMatchObject({ code: Code.Unavailable });
    expect((await client.service(ViewService).status({})).fullSyncHeight).toBe(7n);
  });

  describe.each(Object.keys(CHANNELS))('on the %s channel', channel => {
    async function connected(methods, options) {
      const client = createPenumbraClient(addProvider({ methods, channel }).origin, options);
      await client.connect();
      return { client, view: client.service(ViewService) };
    }

    it('keeps concurrent calls and streams apart', async () => {
      const { view } = await connected({
        addressByIndex: ({ addressIndex }) => ({ address: { altBech32m: `#${addressIndex.account}` } }),
        async *transactionInfo({ endHeight }) {
          for (let height = 0n; height < endHeight; height++) yield { txInfo: { height } };
        },
      });
      const counts = [0, 1, 200];
      const streams = counts.map(count => collect(view.transactionInfo({ endHeight: BigInt(count) })));
      const calls = counts.map(account => view.addressByIndex({ addressIndex: { account } }));
      expect((await Promise.all(calls)).map(({ address }) => address.altBech32m)).toEqual(['#0', '#1', '#200']);
      expect((await Promise.all(streams)).map(all => all.map(({ txInfo }) => Number(txInfo.height)))).toEqual(
        counts.map(count => [...Array(count).keys()]),
      );
    });

    it("keeps an error's code and words", async () => {
      const refuse = () => Promise.reject(new ConnectError('No such thing.', Code.NotFound));
      const { client, view } = await connected({
        status: refuse,
        async *balances() {
          yield {};
          await refuse();
        },
      });
      await expect(view.status({})).rejects.toMatchObject({ code: Code.NotFound, rawMessage: 'No such thing.' });
      await expect(collect(view.balances({}))).rejects.toThrow('[not_found] No such thing.');
      await expect(client.service(AppService).appParameters({})).rejects.toBeInstanceOf(ConnectError);
    });

    it('cancels a call in the provider when its signal aborts', async () => {
      const status = vi.fn((_request, { signal }) => aborted(signal));
      const { view } = await connected({ status });
      const controller = new AbortController();
      const call = view.status({}, { signal: controller.signal });
      await vi.waitUntil(() => status.mock.calls.length);
      controller.abort();
      await expect(call).rejects.toMatchObject({ code: Code.Canceled });
      await vi.waitUntil(() => status.mock.calls[0][1].signal.aborted);
    });

    it('gives up on a silent provider after the timeout', async () => {
      const options = { transportOptions: { jsonOptions, defaultTimeoutMs: 300 } };
      const { view } = await connected({ status: () => new Promise(() => {}) }, options);
      await expect(view.status({})).rejects.toMatchObject({ code: Code.DeadlineExceeded });
    });
  });
});

describe('beyond the published client', () => {
  it('has each of its exports, with the same enums', () => {
    expect(Object.keys(ours)).toEqual(expect.arrayContaining(Object.keys(published)));
    for (const name of ['PenumbraState', 'PenumbraRequestFailure', 'PenumbraSymbol']) {
      expect(ours[name]).toEqual(published[name]);
    }
  });

  it('does no harm on a server', async () => {
    expect(typeof window).toBe('undefined');
    expect(ours.PenumbraClient.getAllProviderManifests()).toEqual({});
    await expect(ours.createPenumbraClient(ABSENT).connect()).rejects.toBeInstanceOf(ours.PenumbraNotInstalledError);
  });

  it('says why it cannot attach, and can try again', async () => {
    emptyPage();
    const { origin, publish, provider } = addProvider({ manifest: null });
    const client = ours.createPenumbraClient();
    await expect(client.connect(ABSENT)).rejects.toThrow(`${ABSENT} is not available`);
    await expect(client.connect(`${origin}/`)).rejects.toThrow('is not an origin');
    await expect(client.connect(origin)).rejects.toBeInstanceOf(ours.PenumbraProviderNotAvailableError);
    expect(provider.connect).not.toHaveBeenCalled();
    publish(MANIFEST);
    await client.connect();
    expect(client.connected).toBe(true);
  });

  it.each(Object.keys(CHANNELS))('gives an error in mid-stream its code, on the %s channel', async channel => {
    emptyPage();
    async function* balances() {
      yield {};
      throw new ConnectError('Locked.', Code.Unauthenticated);
    }
    const { origin } = addProvider({ approved: true, channel, methods: { balances } });
    const failure = collect(ours.createPenumbraClient(origin).service(ViewService).balances({}));
    await expect(failure).rejects.toMatchObject({ code: Code.Unauthenticated, rawMessage: 'Locked.' });
  });
});
