import { TEST_ACCOUNTS } from '@gloam/devnet/accounts';
import { startDevnet } from '@gloam/devnet/server';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { createKit } from '@gloam/devnet/test-support/kit';
import { pay, requestOf } from '@gloam/protocol/test-support/wallet';
import { transactionId } from '@gloam/protocol/view/transaction';
import { idOf } from '@gloam/storage/tables';
import { afterEach, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { planFor } from '../plan/plan.ts';
import { all, openServices } from '../test-support/services.ts';
import { keepSending, pendingTransactions } from './pending.ts';

const BROADCAST = { method: 'BroadcastTxSync' };

let kit, id;
beforeAll(async () => {
  const devnet = await startDevnet({ blockTimeMs: 0 });
  kit = await createKit(devnet.url);
  id = idOf(transactionId(kit.payment));
  await devnet.stop();
});
afterEach(() => vi.useRealTimers());

async function setUp(host?) {
  const devnet = await startDevnet({ blockTimeMs: 100 });
  const services = await openServices({
    phrase: TEST_ACCOUNTS[0].phrase,
    url: devnet.url,
    chainId: devnet.chainId,
    host,
  });
  const engine = new AbortController();
  onTestFinished(() => (engine.abort(), services.close().then(devnet.stop)));
  await services.sync();
  const { wallet, view } = services;
  const call = { wallet, signal: engine.signal };
  return {
    ...services,
    devnet,
    call,
    node: clientsOf(devnet.url).tendermint,
    pending: () => pendingTransactions(wallet),
    send: (transaction, options?) => all(view.broadcastTransaction({ transaction, awaitDetection: true }, options)),
    history: async () => [...(await wallet.transactions()).keys()],
  };
}

/** Sends the payment into a fault, and walks away as a killed service worker does. */
async function abandon({ devnet, send }, kind) {
  const [fault, caller] = [devnet.fail(kind, BROADCAST), new AbortController()];
  const sending = send(kit.payment, { signal: caller.signal }).catch(() => undefined);
  await vi.waitUntil(fault.strikes, 30_000);
  caller.abort();
  await sending;
  return fault;
}

it('confirms a payment though no reply ever comes, and the node cannot look it up', async () => {
  const { devnet, send, pending, history } = await setUp();
  devnet.fail('lost-reply', BROADCAST);
  devnet.fail('502', { method: 'GetTx' });
  expect((await send(kit.payment)).at(-1).status.case).toBe('confirmed');
  expect([await history(), await pending()]).toEqual([[id], []]);
});

it.each(['lost-request', '429', '502'])('neither fails nor gives up while a broadcast meets %s', async kind => {
  const { devnet, send, pending, history } = await setUp();
  const fault = devnet.fail(kind, BROADCAST);
  const sending = send(kit.payment);
  await vi.waitUntil(() => fault.strikes() > (kind === '502' ? 5 : 1), 60_000);
  expect(await pending()).toEqual([{ id }]);
  fault.off();
  expect((await sending).at(-1).status.case).toBe('confirmed');
  expect(await history()).toEqual([id]);
});

it("confirms on the node's word while it gives no transactions for the block, and says that history lacks it", async () => {
  const { devnet, send, wallet, history } = await setUp();
  const fault = devnet.fail('no-transactions');
  expect((await send(kit.payment)).at(-1).status.case).toBe('confirmed');
  expect(wallet.engine.status().message).toContain('has not given the transactions of 1 block');
  fault.off();
  await expect.poll(history, { timeout: 60_000 }).toEqual([id]);
});

it('holds the notes of a payment whose caller is gone, and the engine sees it through', async () => {
  const test = await setUp();
  const fault = await abandon(test, 'lost-request');
  expect(await test.pending()).toEqual([{ id }]);
  // Another object for the same database knows only what is on disk.
  const restarted = { ...test.call, wallet: { ...test.wallet } };
  await expect(planFor(restarted, requestOf({ outputs: [pay(999_000_000)] }))).rejects.toThrow('Another transaction');

  void keepSending(test.call);
  fault.off();
  await vi.waitUntil(async () => !(await test.wallet.records()).broadcasts.size, 60_000);
  expect(await test.history()).toEqual([id]);
});

it.each(['a change of node', 'a lock', 'another wallet'])('does not call a payment failed upon %s', async event => {
  const listeners = new Set();
  const now = { isUnlocked: true };
  const { devnet, send, wallet } = await setUp({
    onWalletClosed: listener => (listeners.add(listener), () => listeners.delete(listener)),
    isUnlocked: async () => now.isUnlocked,
    wallet: async () => now.wallet ?? wallet,
  });
  const fault = devnet.fail('silence', BROADCAST);
  const sending = send(kit.payment);
  await vi.waitUntil(fault.strikes, 30_000);
  fault.off();
  now.isUnlocked = event !== 'a lock';
  now.wallet = event === 'another wallet' ? { ...wallet, chainId: 'another' } : { ...wallet };
  [...listeners].forEach(listener => listener(new Error('Closed.')));
  if (event === 'a change of node') expect((await sending).at(-1).status.case).toBe('confirmed');
  else await expect(sending).rejects.toThrow('may still be included');
});

it('fails a payment in doubt once the chain has spent its note otherwise', async () => {
  const test = await setUp();
  const fault = await abandon(test, 'lost-request');
  fault.off();
  await test.node.broadcastTxSync({ params: kit.rival.toBinary() });
  await expect.poll(test.history, { timeout: 60_000 }).toHaveLength(1);
  await expect(test.send(kit.payment)).rejects.toThrow('a note or swap in it has been spent');
  expect(await test.pending()).toEqual([]);
});

it('does not send a payment that was left in doubt long ago', async () => {
  const test = await setUp();
  (await abandon(test, 'lost-request')).off();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 600_000, shouldAdvanceTime: true });
  const height = test.devnet.produceBlocks(120);
  await vi.waitUntil(() => test.wallet.engine.status().height >= height, 60_000);
  const sent = test.devnet.fail('lost-reply', BROADCAST);
  void keepSending(test.call);
  await expect.poll(test.pending, { timeout: 60_000 }).toEqual([]);
  expect(sent.strikes()).toBe(0);
});

it('keeps nothing of a payment that the node refuses, and sends nothing that it could not store', async () => {
  const { devnet, send, wallet, pending } = await setUp();
  await expect(send({ ...kit.payment, bindingSig: kit.rival.bindingSig })).rejects.toThrow('The node refused');
  expect(await pending()).toEqual([]);

  const sent = devnet.fail('lost-reply', BROADCAST);
  const { commit } = wallet.database;
  wallet.database.commit = (writes, options) =>
    options?.flush ? Promise.reject(new Error()) : commit(writes, options);
  await expect(send(kit.payment)).rejects.toThrow('nothing was sent');
  expect(sent.strikes()).toBe(0);
});
