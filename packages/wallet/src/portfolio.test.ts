import { assetKey, fromAmount } from '@gloam/protocol';
import { toCsv } from '@gloam/protocol/history';
import { opening, swapOf } from '@gloam/protocol/test-support/warning-context';
import { order, um, USD } from '@gloam/protocol/test-support/market';
import { UM } from '@gloam/protocol/test-support/wallet';
import { positionIdFromBech32 } from '@penumbra-zone/bech32m/plpid';
import { expect, test } from 'vitest';
import { describeFill } from '../../../apps/extension/src/news-text.ts';
import { showParts, showPriceAge, showUncounted, showWorth } from '../../../apps/extension/src/ui/data/total-text.ts';
import { tablesOf } from '../../../apps/extension/src/ui/positions/tables.ts';
import { deserialize, serialize } from './channel/frames.ts';
import { until } from './test-support/node-wallet.ts';
import { all, onDevnet } from './test-support/on-devnet.ts';

const rows = async (rig, mayLookUp = false) => {
  rig.pass(16_000);
  const tables = tablesOf(deserialize(serialize(await rig.commands.openOrders({ mayLookUp }))));
  return tables.flatMap(({ title, rows }) => rows.map(row => ({ title, ...row })));
};
const told = all =>
  all.map(({ title, side, price, filled, value, state }) => [title, side, price, filled, value, state].join(' | '));

const history = rig => rig.history();

test('an order is open, fills, is counted all the while, and is collected with the closing of another', async () => {
  const rig = await onDevnet({ liquidity: true });
  const send = async request => expect((await rig.approveAndSend([request])).step).toBe('done');
  // The first sells under the market's bid of 0.4995, so its own block fills it.
  const { ended } = rig.send([opening([order('sell', 100, 0.49), order('buy', 20, 0.4)])]);
  const { summary } = await rig.user.approve();
  expect(summary.warnings[0].text).toBe(
    'This sells UM at 0.49 test_usd, but the market pays 0.4995 test_usd. You would give away up to 0.95 test_usd.',
  );
  expect(JSON.stringify({ ...summary, raw: '' })).not.toMatch(/lpnft/i);
  await ended;

  const before = await rows(rig);
  expect(told(before)).toEqual([
    'UM/test_usd | Sell | 0.49 | 100% | 49 test_usd | Filled',
    'UM/test_usd | Buy | 0.4 | 0% | 8 test_usd | Open',
  ]);
  expect(before.map(({ holds }) => holds)).toEqual((await rows(rig, true)).map(({ holds }) => holds));
  expect((await rig.commands.fills({})).fills.map(describeFill)).toEqual([
    expect.stringContaining('Filled: the order to sell 100 UM at 0.49'),
  ]);

  await rig.commands.chooseUnit({ unit: assetKey(USD) });
  const total = await rig.commands.total({});
  expect(showParts(total)).toContain('Positions 57 test_usd');
  expect(showUncounted(total)).toMatch(/assets with no price/);

  const [positionWithdraws, positionCloses] = before.map(({ id }) => [{ positionId: positionIdFromBech32(id) }]);
  await send({ positionWithdraws, positionCloses });
  expect(await rows(rig)).toMatchObject([{ state: 'Closed', next: 'collect', isEstimate: true }]);

  await rig.untilSynced(Number(rig.devnet.produceBlocks(0)));
  const entries = await history(rig);
  expect(entries.slice(0, 2).map(({ text }) => text)).toEqual([
    'Closed the order to buy 20 UM at 0.4 test_usd. Filled: collected 49 test_usd from the order to sell 100 UM at 0.49 test_usd',
    'Opened 2 positions in UM/test_usd, 0.4 to 0.49, fee 0%',
  ]);
  expect(toCsv(entries)).not.toMatch(/lpnft|receipt/i);
  expect(JSON.stringify(await all(rig.view.balances({})))).toContain('lpnft_closed_');
}, 240_000);

test('the total keeps its unit and its prices when they grow old, and says how old', async () => {
  const rig = await onDevnet({ liquidity: true });
  await rig.approveAndSend([{ swaps: [swapOf(um(10), UM, USD)] }]);
  const fresh = await until(() =>
    rig.commands.total({}).then(total => USD.equals(total.unit.penumbraAssetId) && total),
  );
  expect(showPriceAge(fresh)).toBeUndefined();
  expect(showUncounted(fresh)).toContain('with no price');
  await rig.untilSynced(Number(rig.devnet.produceBlocks(730)));
  const old = await rig.commands.total({});
  expect(old).toMatchObject({ unit: fresh.unit, unpriced: fresh.unpriced });
  expect(showPriceAge(old)).toMatch(/^\d+ /);
  const shown = total => showWorth(total, total.worth);
  expect(parseFloat(shown(old).slice(2))).toBeCloseTo(parseFloat(shown(fresh).slice(2)), 1);

  await rig.commands.chooseUnit({ unit: assetKey(UM) });
  expect(shown(await rig.commands.total({}))).toMatch(/ UM$/);
}, 240_000);

test('Max leaves enough of the asset that pays the fees, and all of any other can go', async () => {
  const rig = await onDevnet();
  const reserve = asset =>
    rig.commands.funds({}).then(funds => funds.find(each => each.asset === assetKey(asset)).reserve);
  expect(await reserve(USD)).toBe(0n);
  const held = await rig.balance();
  const kept = await reserve(UM);
  await expect(rig.plan({ swaps: [swapOf(held, UM, USD)] })).rejects.toThrow('needs');
  const { transactionParameters } = await rig.plan({ swaps: [swapOf(held - kept, UM, USD)] });
  expect(kept).toBeGreaterThan(5n * fromAmount(transactionParameters.fee.amount));
  expect(kept).toBeLessThan(um(0.1));
});
