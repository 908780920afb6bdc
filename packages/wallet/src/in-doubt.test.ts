// A node that keeps a payment back, and releases it when that would do the most harm.
import { allocationsFor, defaultGenesis, TEST_ACCOUNTS } from '@gloam/devnet';
import { BOB, CAROL, GM, pay, UM } from '@gloam/protocol/test-support/wallet';
import { formatAddress, formatValue, nullifiersIn } from '@gloam/protocol';
import { spentPositions } from '@gloam/protocol/plan';
import { Transaction, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, until } from './test-support/node-wallet.ts';
import { all, onDevnet, paying } from './test-support/on-devnet.ts';

const genesis = defaultGenesis({
  allocations: await allocationsFor(TEST_ACCOUNTS[0].phrase, [{ denom: 'upenumbra', amount: 9_000_000n }], 1),
});

const planIn = ({ summary }) => TransactionPlan.fromJsonString(summary.raw);

/** The payment of 5 UM to Bob has been kept back, and the node has said `reply`. */
async function withheld(reply) {
  let gateway;
  const rig = await onDevnet({ genesis, through: async url => (gateway = await startNodeGateway(url)).url });
  onTestFinished(gateway.stop);
  const holding = gateway.withhold(reply);
  const { ended } = rig.send([paying(5_000_000)]);
  const plan = planIn(await rig.user.approve());
  const [first] = await until(() => holding.kept.length && holding.kept);
  const release = () => rig.node.tendermint.broadcastTxSync(first);
  return { rig, gateway, holding, plan, ended, release, first: Transaction.fromBinary(first.params) };
}

async function inDoubt() {
  const test = await withheld();
  test.rig.pass(600_000);
  expect((await test.ended).problem).toContain('may still be included');
  test.holding.stop();
  const [record] = await test.rig.pending();
  expect(record).toMatchObject({
    status: 'in doubt',
    actions: ['retry', 'cancel'],
    leaves: [{ value: expect.toSatisfy(value => /^5\.00\d+ UM$/.test(formatValue(value))) }],
  });
  return { ...test, id: record.id };
}

it('makes every way of paying again spend one of its notes, and only one of the two lands', async () => {
  const { rig, plan, id, release, first } = await inDoubt();
  await rig.restart({ everything: true });
  await rig.commands.unlock({ password: PASSWORD });
  await rig.untilSynced();
  const { view } = await rig.connect();
  const shown = async request => planIn((await Promise.all([rig.user.decide('deny'), rig.ask(request).ended]))[0]);
  const ways = [
    await shown({ retry: id }),
    await shown({ cancel: id }),
    await rig.plan({ outputs: [pay(5_000_000)] }, view),
    await rig.plan({ outputs: [pay(700_000_000, UM, CAROL)] }),
    await rig.plan({
      outputs: [pay(1, GM, CAROL)],
      feeMode: { case: 'manualFee', value: { amount: { lo: 9000n }, assetId: GM } },
    }),
    await rig.plan({ spends: [pay(500_000_000, GM)] }),
    await rig.plan({ swaps: [{ value: pay(5).value, targetAsset: GM }] }),
  ];
  for (const way of ways) expect(spentPositions(way)).toEqual(expect.arrayContaining(spentPositions(plan)));

  const { ended } = rig.ask({ retry: id });
  const { summary } = await rig.user.approve();
  expect(summary.warnings.map(({ text }) => text)).toContainEqual(
    expect.stringMatching(/^This replaces “.*5\.00\d+ UM”, which is in doubt\. Only one of the two can be paid\.$/),
  );
  expect((await ended).step).toBe('done');
  expect((await release()).log).toContain('already spent');
  await rig.untilNonePending();
  const [landed, ...others] = await rig.onChain();
  expect([nullifiersIn(landed), landed.equals(first), others]).toEqual([nullifiersIn(first), false, []]);
});

it('refuses a second payment that could land beside it, and says what to do', async () => {
  const { rig, plan, id, release } = await inDoubt();
  const { ended } = rig.send([paying(5_000_000, { source: { account: 1 } })]);
  expect((await rig.user.approve()).problem).toContain('Pay from account 0, or first cancel that one on Home');
  expect((await ended).step).toBe('failed');

  const asking = rig.wallet.siteAccess.payment('https://shop.example', new AbortController().signal, {
    address: formatAddress(BOB),
    asset: 'upenumbra',
    amount: '5000000',
  });
  expect((await rig.user.decide('change', { account: 1 })).offer.summary.warnings.map(({ kind }) => kind)).toContain(
    'replaces',
  );
  expect((await rig.user.decide('deny')).offer.problem).toContain('both could be paid');
  expect(await asking).toBeUndefined();

  // A site can make a plan by itself, from any other note.
  const own = plan.clone();
  const [spend] = own.actions;
  const other = (await all(rig.view.notes({ addressIndex: { account: 0 }, assetId: UM })))
    .map(({ noteRecord }) => noteRecord)
    .find(
      ({ position, note }) =>
        position !== spend.action.value.position && note.value.amount.lo > spend.action.value.note.value.amount.lo,
    );
  own.actions.at(-1).action.value.value.amount.lo +=
    other.note.value.amount.lo - spend.action.value.note.value.amount.lo;
  Object.assign(spend.action.value, { note: other.note, position: other.position });
  await expect((await rig.connect()).custody.authorize({ plan: own })).rejects.toThrow('this plan does not replace it');

  const before = await rig.balance();
  expect((await Promise.all([rig.ask({ cancel: id }).ended, rig.user.approve()]))[0].step).toBe('done');
  expect((await release()).code).toBe(1n);
  expect(before - (await rig.balance())).toBeLessThan(10_000n);
  await rig.untilNonePending();
  expect(await rig.commands.payment({ id })).toMatchObject({ status: 'cancelled', actions: [] });
});

it('offers no third try when the first lands just before the second', async () => {
  const { rig, id, release, first } = await inDoubt();
  const proofs = rig.holdProofs();
  const { ended } = rig.ask({ retry: id });
  const prompt = await rig.user.next();
  await release();
  expect(await rig.untilStatus('paid')).toMatchObject({ wasInDoubt: true, actions: ['dismiss'] });
  prompt.answer({ decision: 'approve' });
  expect(await ended).toMatchObject({ step: 'failed', problem: expect.stringContaining('has been paid already') });
  proofs();
  expect((await rig.ask({ retry: id }).ended).problem).toContain('has moved on');
  expect(await rig.onChain()).toEqual([first]);
});

it('names the payment that another one displaces, and warns its retry if that paid the same under another memo', async () => {
  const { rig, id } = await inDoubt();
  const warningsIn = ({ summary }) => summary.warnings.map(({ text }) => text).join();
  const { ended } = rig.send([paying(5_000_000, { memo: { text: 'By hand' } })]);
  expect(warningsIn(await rig.user.approve())).toMatch(/uses the money of “.*5\.00\d+ UM”/);
  await ended;
  await until(async () => (await rig.commands.payment({ id })).actions.includes('retry'));
  const retry = rig.ask({ retry: id });
  expect(warningsIn(await rig.user.decide('deny'))).toContain('with another memo. You may be paying twice');
  expect((await retry.ended).reason).toEqual({ kind: 'denied' });
});

it('says so when a cancellation comes too late', async () => {
  const { rig, gateway, id, release } = await inDoubt();
  const { kept } = gateway.withhold();
  rig.ask({ cancel: id });
  expect((await rig.user.approve()).summary.title).toBe('wants to cancel a payment');
  await until(() => kept.length);
  await release();
  expect(await rig.untilStatus('paid')).toMatchObject({ isCancelTooLate: true, payee: formatAddress(BOB) });
});

it('shows a payment in doubt after a restart, also with its node down', async () => {
  const { rig, gateway } = await inDoubt();
  gateway.stop();
  await rig.restart({ everything: true });
  await rig.commands.unlock({ password: PASSWORD });
  expect(await rig.pending()).toMatchObject([{ status: 'in doubt' }]);
});

it('sends nobody to Home to cancel a payment that they have dismissed', async () => {
  const { rig, ended } = await withheld({ code: 1n, log: 'no' });
  await rig.commands.dismissPayment({ id: (await ended).paymentId });
  rig.send([paying(5_000_000, { source: { account: 1 } })]);
  expect((await rig.user.decide('deny')).problem).toMatch(/Pay from account 0, which replaces it\.$/);
});

it('lets a payment whose money it no longer finds be made again, but only once dismissed, and with a warning', async () => {
  const { rig, holding, ended } = await withheld({ code: 1n, log: 'no' });
  const { paymentId: id } = await ended;
  holding.stop();
  await rig.commands.rescan({ birthday: String(rig.devnet.produceBlocks(1)) });
  const body = JSON.stringify({ address: TEST_ACCOUNTS[0].address, amount: '9000000', denom: 'upenumbra' });
  await fetch(`${rig.devnet.url}/faucet`, { method: 'POST', body });
  await until(async () => (await rig.pending())[0].lacksNotes && (await rig.balance()) === 9_000_000n);
  expect(await rig.pending()).toMatchObject([{ status: 'in doubt', actions: ['dismiss'] }]);

  const site = await rig.connect();
  const plan = await rig.planPayment(5_000_000);
  await expect(site.custody.authorize({ plan })).rejects.toThrow('this plan does not replace it');

  await rig.commands.dismissPayment({ id });
  const again = rig.send([paying(5_000_000)]);
  const { summary } = await rig.user.approve();
  expect(summary.warnings[0]).toMatchObject({ severity: 'danger', text: expect.stringContaining('Both may be paid') });
  expect((await again.ended).step).toBe('done');
});

it('does not believe a refusal either: the next plan replaces it, and a late landing takes the failure back', async () => {
  const { rig, plan, ended, release } = await withheld({ code: 1n, log: 'no' });
  expect((await ended).problem).toBe('The node refused the transaction: no');
  expect(spentPositions(await rig.plan({ outputs: [pay(700_000_000)] }))).toEqual(
    expect.arrayContaining(spentPositions(plan)),
  );
  await release();
  await until(async () => (await rig.balance()) < 995_000_000n);
  expect((await rig.planPayment(1)).actions).toHaveLength(3);
});

it('sends again through another node, whatever height the first one claimed', async () => {
  let gateway;
  const rig = await onDevnet({ through: async url => (gateway = await startNodeGateway(url)).url });
  onTestFinished(gateway.stop);
  gateway.claimTip(10_000_000n);
  await until(() => rig.state.sync.tip === 10_000_000);
  const { kept } = gateway.withhold();
  rig.send([paying(1)]);
  await rig.user.approve();
  await until(() => kept.length);

  await rig.commands.lock({});
  await rig.commands.unlock({ password: PASSWORD });
  await rig.commands.changeNode({ nodeUrl: rig.devnet.url });
  await rig.untilNonePending();
  expect(await rig.onChain()).toEqual([Transaction.fromBinary(kept[0].params)]);
});
