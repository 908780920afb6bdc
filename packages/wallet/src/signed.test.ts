// What an approved transaction outlives, and what it keeps from other plans.
import { Code } from '@connectrpc/connect';
import { allocationsFor, defaultGenesis, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatAddress, formatValue } from '@gloam/protocol';
import { spentPositions } from '@gloam/protocol/plan';
import { BOB, pay } from '@gloam/protocol/test-support/wallet';
import { StakeService } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, until } from './test-support/node-wallet.ts';
import { all, onDevnet, paying } from './test-support/on-devnet.ts';

const autoLock = async rig => {
  rig.pass(15 * 60_000);
  return until(() => rig.state.phase === 'locked');
};

it('is sent after the death of each thread, a rescan, a change of wallet and the auto-lock, all while it is proving', async () => {
  let isRefusing = false;
  const beforeWrite = (store, options) => {
    if (isRefusing && store === 'databases' && options.flush) throw new Error('The disk is full.');
  };
  const rig = await onDevnet({ beforeWrite });
  await rig.commands.setAutoLock({ minutes: 1 });
  const release = rig.holdProofs();
  rig.send([paying(1)]);
  await rig.user.approve();
  await rig.untilStatus('proving');

  await rig.restart();
  await rig.killEngine();
  await rig.restart({ everything: true });
  await rig.commands.unlock({ password: PASSWORD });
  await rig.untilSynced();
  // A rescan is one write. Cut short, it has changed nothing, and done, it has kept the record.
  const before = await rig.balance();
  isRefusing = true;
  await expect(rig.commands.rescan({ birthday: '' })).rejects.toThrow('disk is full');
  isRefusing = false;
  expect([await rig.balance(), await rig.pending()]).toMatchObject([before, [{ status: 'proving' }]]);
  await rig.commands.rescan({ birthday: '' });
  expect(await rig.pending()).toMatchObject([{ status: 'proving' }]);
  await rig.commands.addWallet({ phrase: TEST_ACCOUNTS[1].phrase });
  rig.pass(60_000);
  await until(() => rig.state.phase === 'locked');

  release();
  await until(async () => (await rig.onChain()).length === 1);
});

it('is built and sent for its site after the lock, which still refuses everything else', async () => {
  const rig = await onDevnet();
  const site = await rig.connect();
  const other = await rig.connect('https://other.example');
  const release = rig.holdProofs();
  const transactionPlan = await rig.planPayment(1);
  const [{ data: authorizationData }] = await Promise.all([
    site.custody.authorize({ plan: transactionPlan }),
    rig.user.approve(),
  ]);
  await rig.commands.lock({});
  release();

  const locked = { code: Code.Unauthenticated };
  await expect(all(other.view.witnessAndBuild({ transactionPlan, authorizationData }))).rejects.toMatchObject(locked);
  await expect(all(site.view.witnessAndBuild({ transactionPlan }))).rejects.toMatchObject(locked);
  const { transaction } = (await all(site.view.witnessAndBuild({ transactionPlan, authorizationData }))).at(-1).status
    .value;
  await expect(all(other.view.broadcastTransaction({ transaction }))).rejects.toMatchObject(locked);
  await expect(all(site.view.broadcastTransaction({ transaction: {} }))).rejects.toMatchObject(locked);
  expect((await all(site.view.broadcastTransaction({ transaction, awaitDetection: true }))).at(-1).status.case).toBe(
    'confirmed',
  );
  await expect(all(site.view.balances({}))).rejects.toMatchObject(locked);
});

it('is not sent by surprise when Gloam opens much later, and can be planned again from its record', async () => {
  const rig = await onDevnet();
  const release = rig.holdProofs();
  rig.send([paying(7, { memo: { text: 'Rent' } })]);
  await rig.user.approve();
  await rig.untilStatus('proving');
  await rig.restart({ everything: true });
  await autoLock(rig);
  await rig.commands.unlock({ password: PASSWORD });
  await rig.untilStatus('not paid');
  const [{ id, problem, actions }] = await rig.pending();
  expect([problem, actions]).toEqual([expect.stringContaining('nothing was paid'), ['retry', 'dismiss']]);
  rig.ask({ retry: id });
  expect([(await rig.user.next()).summary.memo.text, await rig.onChain()]).toEqual(['Rent', []]);
  release();
});

it('goes stale after its page has closed, and still has what was typed when the service worker is new', async () => {
  const rig = await onDevnet({ blockTimeMs: 0 });
  rig.holdProofs();

  const identityKey = (await all((await rig.connect()).client(StakeService).validatorInfo({})))[0].validatorInfo
    .validator.identityKey;

  rig.send([{ delegations: [{ amount: { lo: 3_000_000n }, rateData: { identityKey } }] }], 'Delegate').leave();
  const prompt = await rig.user.next();
  await rig.untilSynced(Number(rig.devnet.produceBlocks(25)));
  prompt.answer({ decision: 'approve' });
  await rig.untilStatus('not paid');

  await rig.restart();
  const [record] = await rig.pending();
  expect(record).toMatchObject({
    title: 'Delegate',
    actions: ['retry', 'dismiss'],
    problem: expect.stringContaining('epoch'),
  });
  rig.ask({ retry: record.id });
  expect((await rig.user.approve()).summary.actions[0]).toContain('Delegate 3 UM');
  await rig.untilStatus('proving');
});

it('holds the notes of an open approval across a change of node', async () => {
  const rig = await onDevnet();
  rig.holdProofs();
  const gateway = await startNodeGateway(rig.devnet.url);
  onTestFinished(gateway.stop);
  rig.send([paying(1)]);
  const prompt = await rig.user.next();
  const plan = TransactionPlan.fromJsonString(prompt.summary.raw);
  await rig.commands.changeNode({ nodeUrl: gateway.url });
  rig.pass(61_000);
  expect(spentPositions(await rig.planPayment(1))).not.toContain(spentPositions(plan)[0]);
  prompt.answer({ decision: 'approve' });
  await rig.untilStatus('proving');
});

it('lists two payments that are proving, and makes a third wait for their change', async () => {
  const notes = Array(2).fill({ denom: 'upenumbra', amount: 75_000_000n });
  const rig = await onDevnet({
    genesis: defaultGenesis({ allocations: await allocationsFor(TEST_ACCOUNTS[0].phrase, notes, 1) }),
  });
  const release = rig.holdProofs();
  const source = { account: 1 };
  for (const count of [1, 2]) {
    rig.send([paying(10_000_000, { source })]);
    await rig.user.approve();
    await until(async () => (await rig.pending()).filter(({ status }) => status === 'proving').length === count);
  }
  const leaves = [{ account: 1, value: expect.toSatisfy(value => /^10\.00\d+ UM$/.test(formatValue(value))) }];
  expect(await rig.pending()).toMatchObject(Array(2).fill({ status: 'proving', leaves }));
  const funds = (await rig.commands.funds({})).find(({ account }) => account === 1);
  expect(funds.available + funds.held).toBe(150_000_000n);
  expect(Number(funds.held) / 1e6).toBeCloseTo(20, 1);
  await expect(rig.plan({ source, outputs: [pay(140_000_000)] })).rejects.toThrow(
    'Another transaction holds 150 UM more',
  );

  let third;
  const planning = rig.plan({ source, outputs: [pay(100_000_000)] }).then(plan => (third = plan));
  await rig.untilSynced(Number(rig.devnet.produceBlocks(3)));
  expect(third).toBeUndefined();
  // On a busy machine the proofs can outlast a plan's patience.
  rig.pass(-180_000);
  release();
  expect(spentPositions(await planning)).toHaveLength(2);
});

it('does not tell a site "denied" when its wallet closes after the signature', async () => {
  const rig = await onDevnet();
  const { id } = rig.state.wallet;
  const release = rig.holdProofs();
  const payment = { address: formatAddress(BOB), asset: 'upenumbra', amount: '5' };
  const asking = rig.wallet.siteAccess.payment('https://shop.example', new AbortController().signal, payment);
  const inDoubt = expect(asking).rejects.toMatchObject({ code: 'deadline_exceeded' });
  await rig.user.approve();
  await rig.untilStatus('proving');
  await rig.commands.addWallet({ phrase: TEST_ACCOUNTS[1].phrase });
  const removed = rig.commands.removeWallet({ id, password: PASSWORD });
  await inDoubt;
  release();
  await removed;
});
