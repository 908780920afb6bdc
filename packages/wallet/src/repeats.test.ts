// A new payment that looks like an old one may be meant, so it gets a warning. A list leaves out what is paid.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { assetKey, formatAddress } from '@gloam/protocol';
import { BOB, CAROL, pay, UM } from '@gloam/protocol/test-support/wallet';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { paymentName } from '@gloam/services';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { until } from './test-support/node-wallet.ts';
import { onDevnet, paying } from './test-support/on-devnet.ts';
import { another } from './test-support/outside-signer.ts';

const RENT = paying(5_000_000n, { memo: { text: 'Rent' } });
const asLink = request => ({ kind: 'request', request: new TransactionPlannerRequest(request).toJson(), isLink: true });
const rowOf = address => ({ address: formatAddress(address), asset: assetKey(UM), amount: '5000000' });

async function repeatWarnings(rig, order) {
  const { ended } = rig.send([order]);
  const { summary } = await rig.user.decide('deny');
  await ended;
  return summary.warnings.filter(({ kind }) => kind === 'repeat').map(({ text }) => text);
}

it('warns of a payment and a link that were paid, and leaves their row out of a list, on any device', async () => {
  const rig = await onDevnet();
  expect(await repeatWarnings(rig, RENT)).toEqual([]);
  const { landed } = await rig.approveAndSend([RENT]);
  await rig.untilNonePending();
  const second = await another({ url: rig.devnet.url, phrase: TEST_ACCOUNTS[0].phrase });
  await second.untilSynced(landed[0].height);

  for (const device of [rig, second]) {
    expect(await repeatWarnings(device, RENT)).toEqual([expect.stringContaining('in the last week')]);
    expect(await repeatWarnings(device, { ...RENT, memo: { text: 'Deposit' } })).toEqual([]);
    expect(await repeatWarnings(device, { ...RENT, outputs: [pay(5_000_001n)] })).toEqual([]);
    expect(await repeatWarnings(device, asLink(paying(5_000_000n)))).toEqual([expect.stringContaining('this link')]);

    const list = { account: 0, memo: '', rows: [BOB, BOB, CAROL].map(rowOf) };
    const statesOf = async more => (await device.commands.previewList({ ...list, ...more })).states;
    await expect.poll(statesOf, { timeout: 30_000 }).toEqual(['paid', 'due', 'due']);
    expect(await statesOf({ repeatsAfter: landed[0].height })).toEqual(['due', 'due', 'due']);
  }
});

it("approves a form's payment once, whether its second tab asks before the approval or after it", async () => {
  const rig = await onDevnet();
  const form = { title: 'Send', id: crypto.randomUUID(), orders: [asLink(RENT)] };
  const first = rig.ask(form);
  const second = rig.ask(form);
  void rig.user.approveAll();
  expect(await second.ended).toMatchObject({ step: 'failed', problem: expect.stringContaining('already') });
  expect(await first.ended).toMatchObject({ step: 'done' });
  expect((await rig.ask(form).ended).problem).toContain('You have approved this payment already');
  expect([rig.user.opened, (await rig.onChain()).length]).toEqual([1, 1]);
});

it('calls no row paid that an unfinished list is to pay again, however the file is ordered or extended', async () => {
  let gateway;
  const rig = await onDevnet({ through: async url => (gateway = await startNodeGateway(url)).url });
  onTestFinished(gateway.stop);
  const bob = rowOf(BOB);
  const carol = rowOf(CAROL);
  const more = { ...rowOf(BOB), amount: '7' };
  const listOf = (rows, repeatsAfter?) => ({ kind: 'list', account: 0, memo: '', rows, repeatsAfter });
  const statesOf = async (...rows) => (await rig.commands.previewList(listOf(rows))).states;
  await rig.approveAndSend([listOf([bob])]);
  await rig.untilNonePending();
  // This one leaves Bob out, and must not stay on Home for that.
  const { landed } = await rig.approveAndSend([listOf([bob, carol])]);
  await until(async () => (await rig.commands.payments({})).length === 0);

  gateway.withhold({ code: 1n, log: 'no' });
  await rig.approveAndSend([listOf([bob, more], landed[0].height)]);
  expect(await statesOf(more, bob)).toEqual(['due', 'due']);
  expect(await statesOf(carol, bob)).toEqual(['paid', 'waiting']);
  expect((await rig.ask({ title: '', id: 'a', orders: [listOf([carol, bob])] }).ended).problem).toContain('Home shows');
  expect((await rig.pending()).map(view => ({ ...view, name: paymentName(view) }))).toMatchObject([
    { name: expect.stringContaining('5.000007 UM'), payee: bob.address },
  ]);
});
