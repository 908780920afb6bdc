// What the wallet does before it is asked: proofs while a form is open, and stored entries and balances.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { assetKey } from '@gloam/protocol';
import { UM } from '@gloam/protocol/test-support/wallet';
import { expect, test } from 'vitest';
import { until } from './test-support/node-wallet.ts';
import { all, onDevnet, paying } from './test-support/on-devnet.ts';

const guess = amount => ({ guess: { account: 0, asset: assetKey(UM), amount: String(amount) } });
const kindsOf = plans =>
  plans.map(({ actions }) =>
    actions
      .map(({ action }) => action.case)
      .sort()
      .join(' '),
  );
const randomizersOf = ({ actions }) =>
  actions.flatMap(({ action }) => (action.case === 'spend' ? action.value.randomizer.join() : []));

test('a spend that was proved while the user typed lands under its older anchor, and is not proved again', async () => {
  const rig = await onDevnet({ realProofs: true });
  for (const amount of [5n, 50n]) await rig.commands.prepareToSpend(guess(amount));
  await fetch(`${rig.devnet.url}/faucet`, {
    method: 'POST',
    body: JSON.stringify({ address: TEST_ACCOUNTS[1].address }),
  });
  await rig.untilSynced(Number(rig.devnet.produceBlocks(2)));

  expect(await rig.approveAndSend([paying(50n)])).toMatchObject({ step: 'done' });
  expect(kindsOf(rig.proved)).toEqual(['spend', 'output output']);
});

test("a prepared spend's secrets go into one plan of the wallet's own, and never into a site's", async () => {
  const rig = await onDevnet({ realProofs: true });
  const site = await rig.connect();
  const plan = await rig.planPayment(50n);
  // The note that this plan picked is as free as the others again.
  rig.pass(61_000);
  await rig.commands.prepareToSpend(guess(50n));
  const asked = all(site.view.authorizeAndBuild({ transactionPlan: plan }));
  await Promise.all([expect(asked).rejects.toThrow('denied'), rig.user.decide('deny')]);
  for (let times = 0; times < 2; times++) await Promise.all([rig.send([paying(50n)]).ended, rig.user.decide('deny')]);

  await until(() => rig.proved.length === 4);
  const [prepared, forSite, first, second] = rig.proved.map(randomizersOf);
  expect(prepared).not.toEqual(randomizersOf(plan));
  expect([forSite, first]).toEqual([randomizersOf(plan), prepared]);
  expect(second).not.toEqual(prepared);
});

test('a wrong guess does no harm', async () => {
  const rig = await onDevnet({ realProofs: true });
  await rig.commands.prepareToSpend(guess(2n ** 100n));
  await rig.commands.prepareToSpend({ guess: { ...guess(5n).guess, account: 1 } });
  expect(await rig.approveAndSend([paying(50n)])).toMatchObject({ step: 'done' });
  expect(kindsOf(rig.proved).at(-1)).toBe('output output spend');
});
