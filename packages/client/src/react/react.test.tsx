// @vitest-environment happy-dom
import { Code, ConnectError } from '@connectrpc/connect';
import { TransportProvider, useQuery } from '@connectrpc/connect-query';
import { ViewService } from '@penumbra-zone/protobuf';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { act, cleanup, render, renderHook, screen, waitFor } from '@testing-library/react';
import { StrictMode, Suspense, use } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { getAmount, getBalanceView, getBaseUnits } from '../getters/index.ts';
import { aborted, addProvider, emptyPage } from '../test-support/provider.ts';
import { testWallet } from '../test-support/wallet.ts';
import * as hooks from './index.ts';

const { PenumbraContextProvider, usePenumbra } = hooks;
const until = check => waitFor(check, { timeout: 20_000 });
const amounts = ({ balances }) => balances?.map(getBalanceView.pipe(getAmount).pipe(getBaseUnits));

beforeEach(emptyPage);
afterEach(cleanup);

function walletIn(options = {}) {
  const wallet = testWallet();
  return { ...wallet, ...addProvider({ methods: wallet.methods, ...options }) };
}

/** Runs a hook under StrictMode. `set` changes the context's props. */
function mount(useHook, props, initialProps = undefined) {
  const wrapper = ({ children }) => <PenumbraContextProvider {...props}>{children}</PenumbraContextProvider>;
  const useBoth = input => ({ penumbra: usePenumbra(), value: useHook(input) });
  const { result, rerender, unmount } = renderHook(useBoth, { wrapper, initialProps, reactStrictMode: true });
  return {
    value: () => result.current.value,
    penumbra: () => result.current.penumbra,
    set: next => {
      props = next;
      rerender(initialProps);
    },
    rerender,
    unmount,
  };
}

const useView = () => hooks.usePenumbraServiceSync(ViewService);

describe('the context', () => {
  it('asks the user only when told to, and once, and queues calls meanwhile', async () => {
    const { provider, origin, user, methods } = walletIn();
    const app = mount(useView, { penumbra: provider });
    const view = app.value();
    const queued = view.status({});
    await until(() => expect(app.penumbra()).toMatchObject({ origin, state: 'Disconnected', connected: false }));
    expect(app.penumbra().manifest.name).toBe('Test wallet');
    expect([user.mock.calls, methods.status.mock.calls]).toEqual([[], []]);

    app.set({ penumbra: provider, makeApprovalRequest: true });
    expect(app.penumbra().state).toBe('Pending');
    await until(() => expect(app.penumbra().connected).toBe(true));
    expect((await queued).fullSyncHeight).toBe(5n);
    expect(provider.connect).toHaveBeenCalledOnce();
    expect(app.value()).toBe(view);
  });

  it('connects an approved site by itself, and follows a revocation', async () => {
    const { origin, user, setState } = walletIn({ approved: true });
    const app = mount(useView, { penumbra: origin });
    await until(() => expect(app.penumbra().connected).toBe(true));
    setState('Disconnected');
    await until(() => expect(app.penumbra().state).toBe('Disconnected'));
    expect(user).not.toHaveBeenCalled();
    await expect(app.value().status({}, { timeoutMs: 20 })).rejects.toMatchObject({ code: Code.DeadlineExceeded });
  });

  it('reports a refusal to queued calls and promises, does not ask again by itself, and recovers', async () => {
    const { origin, user } = walletIn();
    user.mockResolvedValueOnce(false);
    const useBoth = () => ({ view: useView(), promised: hooks.usePenumbraService(ViewService) });
    const app = mount(useBoth, { penumbra: origin, makeApprovalRequest: true });
    const queued = expect(app.value().view.status({})).rejects.toMatchObject({ cause: 'Denied' });
    await until(() => expect(app.penumbra()).toMatchObject({ state: 'Disconnected', failure: { cause: 'Denied' } }));
    await queued;
    await expect(app.value().promised).rejects.toMatchObject({ cause: 'Denied' });
    expect(user).toHaveBeenCalledOnce();

    await act(app.penumbra().connect);
    expect(app.penumbra()).toMatchObject({ connected: true, failure: undefined });
    expect((await (await app.value().promised).status({})).fullSyncHeight).toBe(5n);
  });

  it('reports a provider that is not there', async () => {
    const app = mount(useView, { penumbra: 'https://absent.test' });
    await until(() => expect(app.penumbra().failure?.name).toBe('PenumbraNotInstalledError'));
  });

  it("never shows one provider's data under another", async () => {
    const first = walletIn({ approved: true });
    const second = walletIn({ approved: true });
    second.change({ amount: 99n });
    const app = mount(() => hooks.useBalances(), { penumbra: first.origin });
    await until(() => expect(amounts(app.value())).toEqual([10n]));
    app.set({ penumbra: second.origin });
    expect(amounts(app.value())).toBeUndefined();
    await until(() => expect(amounts(app.value())).toEqual([99n]));
    await until(() => expect(first.state.openStreams).toBe(0));
  });

  it('renders on a server, and says what is missing when there is no context', () => {
    const State = () => `connected: ${usePenumbra().connected}`;
    const app = <PenumbraContextProvider penumbra="https://absent.test" children={<State />} />;
    expect(renderToString(app)).toBe('connected: false');
    expect(() => renderToString(<State />)).toThrow('needs a <PenumbraContextProvider>');
  });

  it('serves connect-query and Suspense', async () => {
    const { origin, provider } = walletIn();
    const status = { ...ViewService.methods.status, service: ViewService };
    const Height = () => <p>Height {String(useQuery(status, {}).data?.fullSyncHeight)}</p>;
    const Ready = () => <p>Ready: {typeof use(hooks.usePenumbraService(ViewService)).status}</p>;
    const queries = new QueryClient();
    const Page = () => (
      <TransportProvider transport={hooks.usePenumbraTransportSync()}>
        <QueryClientProvider client={queries}>
          <Height />
          <Suspense children={<Ready />} />
        </QueryClientProvider>
      </TransportProvider>
    );
    const app = <PenumbraContextProvider penumbra={origin} makeApprovalRequest children={<Page />} />;
    await act(async () => render(<StrictMode>{app}</StrictMode>));
    await until(() => ['Height 5', 'Ready: function'].forEach(text => screen.getByText(text)));
    expect(provider.connect).toHaveBeenCalledOnce();
  });
});

it('hashes query keys by their contents, bigints and bytes included', () => {
  const hash = (lo, byte) => hooks.hashQueryKey([{ lo, inner: Uint8Array.of(byte) }]);
  expect(hash(1n, 2)).toBe(hooks.hashQueryKey([{ inner: Uint8Array.of(2), lo: 1n }]));
  expect(new Set([hash(1n, 2), hash(2n, 2), hash(1n, 3), hash('1', 2)]).size).toBe(4);
});

it('lists the providers that serve a manifest', async () => {
  vi.spyOn(URL, 'createObjectURL').mockReturnValue('blob:icon');
  const real = addProvider();
  addProvider({ manifest: null });
  const { result } = renderHook(hooks.usePenumbraProviders, { reactStrictMode: true });
  await until(() => expect(result.current).toMatchObject([{ origin: real.origin, icon: 'blob:icon' }]));
});

describe('streams', () => {
  it('collects messages, and starts over only for a request with other contents', async () => {
    const { origin } = walletIn({ approved: true });
    const useStream = account => hooks.usePenumbraStream(ViewService, 'balances', { accountFilter: { account } });
    const app = mount(useStream, { penumbra: origin }, 1);
    await until(() => expect(app.value().done).toBe(true));
    const { messages } = app.value();
    app.rerender(1);
    expect(app.value().messages).toBe(messages);
    app.rerender(2);
    expect(app.value()).toMatchObject({ messages: [], done: false });
    await until(() => expect(amounts({ balances: app.value().messages })).toEqual([12n]));
  });

  it('holds only the latest of an endless stream, reports its failure, and cancels on unmount', async () => {
    const { origin, change, state } = walletIn({ approved: true });
    const useStream = () => hooks.usePenumbraStream(ViewService, 'statusStream', {}, { keep: 1 });
    const kept = mount(useStream, { penumbra: origin });
    const unmounted = mount(useStream, { penumbra: origin });
    await until(() => expect([kept, unmounted].map(app => app.value().latest?.fullSyncHeight)).toEqual([5n, 5n]));
    unmounted.unmount();
    await until(() => expect(state.openStreams).toBe(1));
    change({ height: 6n });
    await until(() => expect(kept.value().messages).toMatchObject([{ fullSyncHeight: 6n }]));
    change({ locked: true });
    await until(() => expect(kept.value().error?.code).toBe(Code.Unauthenticated));
  });

  it('keeps balances and transactions current, through a lock', async () => {
    const { origin, change } = walletIn({ approved: true });
    const app = mount(() => ({ ...hooks.useTransactions(), ...hooks.useBalances() }), { penumbra: origin });
    const seen = () => [amounts(app.value()), app.value().transactions?.map(({ height }) => height)];
    await until(() => expect(seen()).toEqual([[10n], [3n]]));
    change({ height: 6n, amount: 8n, history: [3n, 6n] });
    await until(() => expect(seen()).toEqual([[8n], [6n, 3n]]));
    change({ locked: true });
    await until(() => expect(app.value().error?.code).toBe(Code.Unauthenticated));
    change({ locked: false, amount: 2n, history: [3n, 6n, 7n] });
    await until(() => expect(seen()).toEqual([[2n], [7n, 6n, 3n]]));
    expect(app.value().error).toBeUndefined();
  });
});

describe('sending', () => {
  it('pays once on a double click', async () => {
    const { origin, methods } = walletIn({ approved: true });
    const app = mount(hooks.useSendTransaction, { penumbra: origin });
    const receipts = await act(() => Promise.all([app.value().send({}), app.value().send({})]));
    expect(receipts).toMatchObject([{ height: 6n }, undefined]);
    expect(app.value()).toMatchObject({ busy: false, progress: { step: 'confirmed', id: receipts[0].id } });
    expect(methods.broadcastTransaction).toHaveBeenCalledOnce();
  });

  it('shows progress, and broadcasts nothing after a denial or a cancellation', async () => {
    const { origin, methods } = walletIn({ approved: true });
    let decide = () => Promise.reject(new ConnectError('Denied.', Code.PermissionDenied));
    methods.authorizeAndBuild.mockImplementation(async function* (_request, { signal }) {
      yield { status: { case: 'buildProgress', value: { progress: 0.25 } } };
      await decide(signal);
    });
    const app = mount(hooks.useSendTransaction, { penumbra: origin });
    await act(() => app.value().send({}));
    expect(app.value()).toMatchObject({ busy: false, error: { code: Code.PermissionDenied } });

    decide = aborted;
    act(() => void app.value().send({}));
    await until(() => expect(app.value()).toMatchObject({ busy: true, progress: { fraction: 0.25 } }));
    app.value().cancel();
    await until(() => expect(app.value()).toMatchObject({ busy: false, error: { code: Code.Canceled } }));
    expect(methods.broadcastTransaction).not.toHaveBeenCalled();
  });
});
