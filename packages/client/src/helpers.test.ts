import { createHash } from 'node:crypto';
import { Code, ConnectError } from '@connectrpc/connect';
import { ViewService } from '@penumbra-zone/protobuf';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { Transaction, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { getAmount, getBalanceView, getBaseUnits } from './getters/index.ts';
import * as kit from './index.ts';
import { aborted, addProvider, emptyPage } from './test-support/provider.ts';
import { testWallet, TRANSACTION } from './test-support/wallet.ts';

const ID = createHash('sha256').update(new Transaction(TRANSACTION).toBinary()).digest('hex');

beforeEach(emptyPage);

function connected(overrides = {}, channel = 'gloam') {
  const wallet = testWallet();
  const { origin } = addProvider({ approved: true, channel, methods: { ...wallet.methods, ...overrides } });
  return { ...wallet, view: kit.createPenumbraClient(origin).service(ViewService) };
}

it('splits an amount into halves, and refuses one that does not fit', () => {
  expect(kit.toAmount(2n ** 64n + 5n)).toMatchObject({ lo: 5n, hi: 1n });
  for (const amount of [-1n, 2n ** 128n]) expect(() => kit.toAmount(amount)).toThrow(RangeError);
});

describe('requests without a connection', () => {
  const payment = { address: 'penumbra1abc', asset: 'upenumbra', amount: 2n ** 70n };
  const requests = () => ({ requestAddress: vi.fn(async () => 'address'), requestPayment: vi.fn(async () => 'id') });

  it('are detected, and pass an exact amount without connecting', async () => {
    const { origin, provider } = addProvider(requests());
    expect(kit.supportsPrivateRequests(origin)).toBe(true);
    expect([await kit.requestAddress(origin), await kit.requestPayment(origin, payment)]).toEqual(['address', 'id']);
    expect(provider.requestPayment).toHaveBeenCalledWith({ ...payment, amount: '1180591620717411303424', memo: '' });
    expect(provider.connect).not.toHaveBeenCalled();
  });

  it('fail plainly on a provider that lacks them', async () => {
    const { origin } = addProvider();
    expect([origin, 'https://absent.test'].map(kit.supportsPrivateRequests)).toEqual([false, false]);
    await expect(kit.requestAddress(origin)).rejects.toBeInstanceOf(kit.PenumbraRequestNotSupportedError);
  });

  it('are not sent with a bad amount, nor to a provider with no manifest', async () => {
    const { origin, provider } = addProvider({ ...requests(), manifest: null });
    for (const amount of [1.5, 0n]) {
      await expect(kit.requestPayment(origin, { ...payment, amount })).rejects.toThrow('bigint of base units');
    }
    await expect(kit.requestPayment(origin, payment)).rejects.toBeInstanceOf(kit.PenumbraProviderNotAvailableError);
    expect(provider.requestPayment).not.toHaveBeenCalled();
  });
});

it('gives balances only when they differ, and closes its stream when the reader leaves', async () => {
  const { view, change, state } = connected();
  const watching = kit.watchBalances(view);
  const next = async () => (await watching.next()).value.map(getBalanceView.pipe(getAmount).pipe(getBaseUnits));
  expect(await next()).toEqual([10n]);
  const second = next();
  await vi.waitUntil(() => state.openStreams === 1);
  change({ height: 6n });
  setTimeout(change, 50, { height: 7n, amount: 4n });
  expect(await second).toEqual([4n]);
  await watching.return();
  await vi.waitUntil(() => state.openStreams === 0);
});

describe('following transactions', () => {
  it('asks again at each block a provider that cannot follow, and gives each new one once', async () => {
    const { view, change, state } = connected({}, 'published');
    const following = kit.followTransactions(view);
    const first = following.next();
    await vi.waitUntil(() => state.openStreams === 1);
    change({ height: 7n, history: [7n, 3n, 6n] });
    expect([(await first).value.height, (await following.next()).value.height]).toEqual([6n, 7n]);
    change({ height: 8n, history: [7n, 3n, 6n, 8n] });
    expect((await following.next()).value.height).toBe(8n);
    await following.return();
  });

  it('makes one call to a provider that can', async () => {
    const transactionInfo = vi.fn(async function* (_request, { signal }) {
      yield* [{}, {}, { txInfo: { height: 9n } }, {}];
      await aborted(signal);
    });
    const following = kit.followTransactions(connected({ transactionInfo }).view, { startHeight: 2n });
    expect((await following.next()).value.height).toBe(9n);
    await following.return();
    const [[request, { requestHeader, signal }], ...others] = transactionInfo.mock.calls;
    expect([request.startHeight, requestHeader.get('gloam-follow'), others]).toEqual([2n, 'true', []]);
    await vi.waitUntil(() => signal.aborted);
  });
});

describe('sending a transaction', () => {
  it('reports each step, and pays from account 0 with the low fee', async () => {
    const { view, methods } = connected();
    const steps = [];
    const receipt = await kit.sendTransaction(view, {}, { onProgress: ({ step }) => steps.push(step) });
    expect(receipt).toMatchObject({ id: ID, height: 6n });
    expect(steps).toEqual(['planning', 'building', 'building', 'broadcasting', 'confirming', 'confirmed']);
    expect(methods.transactionPlanner.mock.calls[0][0]).toMatchObject({
      source: { account: 0 },
      feeMode: { value: { feeTier: FeeTier_Tier.LOW } },
    });
  });

  it('does not plan a finished plan again', async () => {
    const { view, methods } = connected();
    await kit.sendTransaction(view, new TransactionPlan({ transactionParameters: { chainId: 'mine' } }));
    expect(methods.authorizeAndBuild.mock.calls[0][0].transactionPlan.transactionParameters.chainId).toBe('mine');
    expect(methods.transactionPlanner).not.toHaveBeenCalled();
  });

  it.each([
    [Code.Unavailable, { name: 'UnconfirmedTransactionError', id: ID }],
    [Code.Unauthenticated, { name: 'UnconfirmedTransactionError', id: ID }],
    [Code.Aborted, { name: 'ConnectError', code: Code.Aborted }],
  ])('tells a lost answer from a refusal, for code %i', async (code, expected) => {
    async function* broadcastTransaction() {
      yield { status: { case: 'broadcastSuccess', value: {} } };
      throw new ConnectError('It broke.', code);
    }
    await expect(kit.sendTransaction(connected({ broadcastTransaction }).view, {})).rejects.toMatchObject(expected);
  });
});
