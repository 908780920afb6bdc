// What was approved must still be true when a slow signer's answer comes.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { opening, swapOf } from '@gloam/protocol/test-support/warning-context';
import { order, um, USD } from '@gloam/protocol/test-support/market';
import { UM } from '@gloam/protocol/test-support/wallet';
import { expect, it } from 'vitest';
import { until } from '../test-support/node-wallet.ts';
import { paying } from '../test-support/on-devnet.ts';
import { another, approveAndLeave, offlineSigner, signingWith } from '../test-support/outside-signer.ts';

const swapping = amount => ({ swaps: [swapOf(um(amount), UM, USD)] });

it('proves a payment again under a new anchor if its signer took long', async () => {
  const rig = await signingWith('offline');
  const sign = await offlineSigner();
  const { ended } = rig.send([paying(5n)]);
  const id = await approveAndLeave(rig);
  const message = await sign((await rig.commands.signingSession(id)).step.request);

  const height = rig.devnet.produceBlocks(800);
  await rig.untilSynced(Number(height));
  await rig.commands.answerSigningSession({ ...id, message });
  const [{ height: landedAt }] = (await ended).landed;

  const [{ anchor }] = await rig.onChain();
  const recent = [];
  for (let at = height; at < landedAt; at++) recent.push((await rig.node.sct.anchorByHeight({ height: at })).anchor);
  expect(recent).toContainEqual(anchor);
});

it('asks again before it sends a swap whose price got worse while its signer had it', async () => {
  const rig = await signingWith('offline');
  const sign = await offlineSigner();
  const trader = await another({ url: rig.devnet.url, phrase: TEST_ACCOUNTS[1].phrase });
  async function trade(request) {
    const [{ landed }] = await Promise.all([trader.send([request]).ended, trader.user.approve()]);
    await rig.untilSynced(landed[0].height + 1);
  }
  await trade(opening([order('buy', 100, 0.5), order('buy', 100, 0.4)]));
  const { ended } = rig.send([swapping(10)]);
  const id = await approveAndLeave(rig);
  const message = await sign((await rig.commands.signingSession(id)).step.request);
  await trade(swapping(100));
  const swapsOnChain = async () =>
    (await rig.onChain()).filter(({ body }) => body.actions.some(({ action }) => action.case === 'swap'));

  const refused = rig.commands.answerSigningSession({ ...id, message }).catch(error => error);
  const prompt = await rig.user.decide('deny');
  expect(JSON.stringify(prompt)).toMatch(/worse/);
  expect((await refused).message).toContain('nothing was sent');
  expect(await rig.pending()).toMatchObject([{ status: 'signing' }]);
  expect(await swapsOnChain()).toHaveLength(1);

  await Promise.all([rig.commands.answerSigningSession({ ...id, message }), rig.user.approve()]);
  expect(await ended).toMatchObject({ step: 'done' });
  await until(async () => (await swapsOnChain()).length === 2);
});
