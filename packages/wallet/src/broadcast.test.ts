// A site's broadcast, under each fault of the way to the node.
import { Code } from '@connectrpc/connect';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { createKit } from '@gloam/devnet/test-support/kit';
import { pay } from '@gloam/protocol/test-support/wallet';
import { transactionId } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import { assert, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, until } from './test-support/node-wallet.ts';
import { all, BROADCAST, onDevnet } from './test-support/on-devnet.ts';

let kit, id;
beforeAll(async () => {
  const devnet = await startDevnet({ blockTimeMs: 0 });
  kit = await createKit(devnet.url);
  id = idOf(transactionId(kit.payment));
  await devnet.stop();
});

async function setUp({ grant, ...options } = {}) {
  const rig = await onDevnet(options);
  const site = await rig.connect(undefined, grant);
  return Object.assign(rig, {
    broadcast: (transaction = kit.payment, call?) =>
      all(site.view.broadcastTransaction({ transaction, awaitDetection: true }, call)),
    history: async () => (await all(rig.view.transactionInfo({}))).map(({ txInfo }) => idOf(txInfo.id)),
  });
}
const endOf = async replies => (await replies).at(-1).status.case;

/** Sends the payment into a fault, and walks away as a closed tab does. */
async function abandon(rig, kind) {
  const fault = rig.devnet.fail(kind, BROADCAST);
  const caller = new AbortController();
  const sending = rig.broadcast(kit.payment, { signal: caller.signal }).catch(() => undefined);
  await until(fault.strikes);
  caller.abort();
  await sending;
  return fault;
}

it('confirms a payment though no reply ever comes, and the node cannot look it up', async () => {
  const rig = await setUp();
  rig.devnet.fail('lost-reply', BROADCAST);
  rig.devnet.fail('502', { method: 'GetTx' });
  expect(await endOf(rig.broadcast())).toBe('confirmed');
  expect(await rig.history()).toEqual([id]);
  await rig.untilNonePending();
});

it.each(['lost-request', '429', '502'])('neither fails nor gives up while a broadcast meets %s', async kind => {
  const rig = await setUp();

  const fault = rig.devnet.fail(kind, BROADCAST);
  const sending = rig.broadcast();
  await until(async () => fault.strikes() > 3 && (kind === '429' || (await rig.pending())[0].isUntaken));
  expect(await rig.pending()).toMatchObject([{ transactionId: id, status: 'sending' }]);
  fault.off();
  expect(await endOf(sending)).toBe('confirmed');
  expect(await rig.history()).toEqual([id]);
});

it('does not call a payment failed because a gateway turns its repeats away', async () => {
  const rig = await setUp();
  const lost = await abandon(rig, 'lost-request');
  const fault = rig.devnet.fail('401', BROADCAST);
  lost.off();
  await until(() => fault.strikes() > 2);
  expect(await rig.pending()).toMatchObject([{ transactionId: id, status: 'sending', isUntaken: true }]);
});

it("confirms on the node's word while it gives no transactions for the block, and says that history lacks it", async () => {
  const rig = await setUp();
  const fault = rig.devnet.fail('no-transactions');
  expect(await endOf(rig.broadcast())).toBe('confirmed');
  await until(() => rig.state.sync.message.includes('the transactions of 1 block are still to come'));
  fault.off();
  await expect.poll(rig.history, { timeout: 60_000 }).toEqual([id]);
});

it('holds the notes of a payment whose caller and threads are gone, and sees it through', async () => {
  const rig = await setUp();
  const fault = await abandon(rig, 'lost-request');
  await rig.restart({ everything: true });
  await rig.commands.unlock({ password: PASSWORD });
  await until(async () => (await rig.pending())[0].isUntaken);
  await expect(rig.plan({ outputs: [pay(999_000_000)] })).rejects.toThrow('Another transaction');
  fault.off();
  await expect.poll(rig.history, { timeout: 60_000 }).toEqual([id]);
});

it.each(['a change of node', 'a lock', "the engine's death", 'another wallet'])(
  'does not call a payment failed upon %s',
  async event => {
    const rig = await setUp();
    const fault = rig.devnet.fail('lost-request', BROADCAST);
    const gateway = await startNodeGateway(rig.devnet.url);
    onTestFinished(gateway.stop);
    const sending = rig.broadcast().catch(error => error);
    await until(fault.strikes);
    if (event === 'a change of node') await rig.commands.changeNode({ nodeUrl: gateway.url });
    if (event === 'a lock') await rig.commands.lock({});
    if (event === "the engine's death") await rig.killEngine();
    if (event === 'another wallet') await rig.commands.addWallet({ phrase: TEST_ACCOUNTS[1].phrase });
    fault.off();
    expect(await endOf(sending)).toBe('confirmed');
    await until(async () => (await rig.onChain()).length === 1);
  },
);

it('fails a payment once the chain has spent its note otherwise', async () => {
  const rig = await setUp();
  const gateway = await startNodeGateway(rig.devnet.url);
  await rig.commands.changeNode({ nodeUrl: gateway.url });
  onTestFinished(gateway.stop);
  const { kept } = gateway.withhold();
  const sending = rig.broadcast().catch(error => error);
  await until(() => kept.length);
  await rig.node.tendermint.broadcastTxSync({ params: kit.conflicting.toBinary() });
  expect(await sending).toMatchObject({
    code: Code.Aborted,
    message: expect.stringContaining('a note or swap in it has been spent'),
  });
  expect(await rig.pending()).toEqual([]);
});

it('stops sending a payment after ten minutes, and sends the same one again when the user says so', async () => {
  const rig = await setUp();
  const fault = await abandon(rig, 'lost-request');
  rig.pass(600_000);
  const payment = await rig.untilStatus('in doubt');
  expect(payment.actions).toEqual(['resend', 'cancel']);
  fault.off();
  await rig.untilSynced(Number(rig.devnet.produceBlocks(30)));
  expect(await rig.onChain()).toEqual([]);
  await rig.commands.resendPayment(payment);
  await expect.poll(rig.history, { timeout: 60_000 }).toEqual([id]);
});

it("shows nothing of a site's own transaction that the node refuses, and sends nothing that it could not store", async () => {
  let isFull = false;
  const rig = await setUp({
    beforeWrite: (_, options) => isFull && options?.flush && assert.fail('The disk is full.'),
  });
  await expect(rig.broadcast({ ...kit.payment, bindingSig: kit.conflicting.bindingSig })).rejects.toThrow(
    'The node refused',
  );
  expect(await rig.pending()).toEqual([]);

  const sent = rig.devnet.fail('lost-reply', BROADCAST);
  isFull = true;
  await expect(rig.broadcast()).rejects.toThrow('nothing was sent');
  expect(sent.strikes()).toBe(0);
});

it("treats another account's transaction exactly as a stranger's, before and after it is in a block", async () => {
  const seen = [];
  for (const { phrase } of TEST_ACCOUNTS.slice(0, 3)) {
    let gateway;
    const through = async url => (gateway = await startNodeGateway(url)).url;
    const rig = await setUp({ phrase, grant: { accounts: [1], canSign: true }, blockTimeMs: 0, through });
    onTestFinished(gateway.stop);
    const sending = rig.broadcast();
    await until(() => gateway.log.some(({ name }) => name === 'BroadcastTxSync'));
    const pending = await rig.pending();
    await until(async () => {
      rig.devnet.produceBlocks(1);
      return (await rig.onChain()).length;
    });
    const confirmed = await endOf(sending);
    await rig.untilSynced(Number(rig.devnet.produceBlocks(1)));

    // No block is made from here on, so a reply that waited for one would never come.
    gateway.log.length = 0;
    const again = await endOf(rig.broadcast());
    seen.push({
      pending,
      confirmed,
      again,
      asked: gateway.log.map(({ name }) => name).filter(name => /Tx/.test(name)),
    });
  }
  expect(seen[0]).toMatchObject({ pending: [], confirmed: 'confirmed', again: 'confirmed' });
  expect(seen[0].asked).toContain('BroadcastTxSync');
  expect(seen.slice(1)).toEqual([seen[0], seen[0]]);
});

it.each([0, 1])('calls only plan %i paid when a site sends it, and keeps another with the same notes', async sent => {
  const rig = await onDevnet();
  const site = await rig.connect();
  const plan = await rig.planPayment(1);
  const built = [];
  for (const text of ['First', 'Second']) {
    const transactionPlan = plan.clone();
    transactionPlan.memo.plaintext.text = text;
    const [replies] = await Promise.all([all(site.view.authorizeAndBuild({ transactionPlan })), rig.user.approve()]);
    rig.pass(10_000);
    const { id } = await until(async () =>
      (await rig.pending()).find(view => view.status === 'in doubt' && view.id !== built[0]?.id),
    );
    built.push({ id, transaction: replies.at(-1).status.value.transaction });
  }
  const landed = built[sent];
  const kept = built[1 - sent];
  const statusOf = async ({ id }) => (await rig.commands.payment({ id })).status;
  const broadcast = ({ transaction }) => all(site.view.broadcastTransaction({ transaction, awaitDetection: true }));

  await rig.node.tendermint.broadcastTxSync({ params: landed.transaction.toBinary() });
  await until(async () => ['in block', 'paid'].includes(await statusOf(landed)));
  await expect(broadcast(kept)).rejects.toThrow(/has been spent|may have been paid instead/);
  await until(async () => (await statusOf(landed)) === 'paid');
  await until(async () => ['not paid', 'replaced'].includes(await statusOf(kept)));
  expect(await rig.onChain()).toEqual([landed.transaction]);
});
