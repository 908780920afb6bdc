// A provider in the test's own page, with a ViewService that the test writes.
import { ConnectError, createContextValues } from '@connectrpc/connect';
import { errorToJson } from '@connectrpc/connect/protocol-connect';
import { pagePort, serve } from '@gloam/transport/test-support/harness';
import { jsonOptions, ViewService } from '@penumbra-zone/protobuf';
import { connectChannelAdapter } from '@penumbra-zone/transport-dom/adapter';
import { onTestFinished, vi } from 'vitest';

export { aborted, collect } from '@gloam/transport/test-support/harness';

const PROVIDERS = Symbol.for('penumbra');
export const MANIFEST = { name: 'Test wallet', version: '1.2', description: 'For tests', icons: { 128: 'icon.png' } };

/** Two ways to serve a port: Gloam's own, and the published adapter on which Prax is built. */
export const CHANNELS = {
  gloam: methods => pagePort(serve(methods).openPort),
  published(methods) {
    const handle = connectChannelAdapter({
      jsonOptions,
      routes: router => router.service(ViewService, methods),
      createRequestContext: async request => ({ ...request, contextValues: createContextValues() }),
    });
    const { port1, port2 } = new MessageChannel();
    const calls = new Map();
    port2.onmessage = async ({ data: { requestId, message, abort } }) => {
      if (abort) return calls.get(requestId)?.abort();
      calls.set(requestId, new AbortController());
      try {
        const reply = await handle(message, calls.get(requestId).signal);
        if (reply instanceof ReadableStream) port2.postMessage({ requestId, stream: reply }, [reply]);
        else port2.postMessage({ requestId, message: reply });
      } catch (error) {
        port2.postMessage({ requestId, error: errorToJson(ConnectError.from(error), jsonOptions) });
      }
    };
    onTestFinished(() => port1.close());
    return port1;
  },
};

const files = new Map();
let count = 0;

/** A page with no provider, whose `fetch` knows only the files of those that are added. */
export function emptyPage() {
  if (typeof window === 'undefined') vi.stubGlobal('window', {});
  vi.stubGlobal('fetch', async url => {
    if (!files.has(String(url))) throw new TypeError('Failed to fetch');
    return new Response(files.get(String(url)));
  });
  onTestFinished(() => {
    delete window[PROVIDERS];
    vi.unstubAllGlobals();
  });
}

/** Adds a provider. `user` answers each request to connect from a site that is not approved. */
export function addProvider({ methods = {}, channel = 'gloam', approved = false, manifest = MANIFEST, ...rest } = {}) {
  const origin = `https://wallet${++count}.test`;
  const events = new EventTarget();
  let state = approved ? 'Connected' : 'Disconnected';
  const setState = next => {
    if (next !== state)
      events.dispatchEvent(new CustomEvent('penumbrastate', { detail: { origin, state: (state = next) } }));
  };
  const user = vi.fn(async () => true);
  const provider = {
    manifest: `${origin}/manifest.json`,
    connect: vi.fn(async () => {
      if (state !== 'Connected') {
        setState('Pending');
        const isAllowed = await user();
        setState(isAllowed ? 'Connected' : 'Disconnected');
        if (!isAllowed) throw new Error('The user said no.', { cause: 'Denied' });
      }
      return CHANNELS[channel](methods);
    }),
    disconnect: vi.fn(async () => setState('Disconnected')),
    isConnected: () => state === 'Connected',
    state: () => state,
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
    ...rest,
  };
  const publish = json => files.set(`${origin}/manifest.json`, JSON.stringify(json));
  if (manifest) publish(manifest);
  files.set(`${origin}/icon.png`, 'pixels');
  (window[PROVIDERS] ??= {})[origin] = provider;
  return { origin, provider, user, setState, publish };
}
