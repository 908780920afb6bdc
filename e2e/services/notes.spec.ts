import { amount, land, plan, view } from '../support/actions.ts';
import { expect, test } from '../support/in-node.ts';
import { balancesOf, output, stranger } from '../support/payments.ts';

test.describe('notes', { tag: '@services' }, () => {
  test('are never picked by two transactions that are planned at once', async ({ dapp }) => {
    const request = { outputs: [output((await stranger()).address, 1000)] };
    const plans = await Promise.all([plan(dapp, request), plan(dapp, request)]);
    const positions = plans.flatMap(({ actions }) => actions.flatMap(({ spend }) => (spend ? [spend.position] : [])));
    expect(positions.length).toBeGreaterThan(1);
    expect(new Set(positions).size).toBe(positions.length);
  });

  test('that another device spends are seen to be spent', async ({ wallet, dapp, openWallet, connect }) => {
    const otherDevice = await connect(await openWallet());
    const { address } = await stranger();
    const request = {
      outputs: [output(address, 77)],
      memo: { text: 'From the laptop' },
      manualFee: { amount: amount(9000) },
    };
    const { id, fee } = await land(wallet, dapp, request);
    expect(fee).toBe(9000n);
    await expect.poll(() => balancesOf(otherDevice)).toEqual(await balancesOf(dapp));
    const { txInfo } = await view(otherDevice, 'transactionInfoByHash', { id });
    expect(txInfo.view.bodyView.memoView.visible.plaintext.text).toBe('From the laptop');
  });
});
