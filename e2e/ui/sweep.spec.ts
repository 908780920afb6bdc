import { amount, approveNext, land, view } from '../support/actions.ts';
import { click, expect, test } from '../support/fixtures.ts';
import { amountOf, UM, umOf } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { goTo, toolOutcome } from '../support/tools.ts';

/** Each note swept is a proof, so the usual run sweeps few. Up to 200 fit in one transaction. */
const NOTES_TO_SWEEP = Number(process.env.GLOAM_SWEEP_NOTES ?? 6);
const OUTPUTS_AT_ONCE = 100;

test('sweeps notes into one, for only the fee', { tag: ['@ui', '@services'] }, async ({ wallet, dapp }) => {
  test.setTimeout(120_000 + NOTES_TO_SWEEP * 10_000);
  const addressIndex = { account: 1000 + Math.floor(Math.random() * 1e6) };
  const { address } = await view(dapp, 'addressByIndex', { addressIndex });
  const small = { address, value: { amount: amount(50_000), assetId: UM } };
  for (let left = NOTES_TO_SWEEP; left > 0; left -= OUTPUTS_AT_ONCE) {
    await land(wallet, dapp, { outputs: Array(Math.min(left, OUTPUTS_AT_ONCE)).fill(small) });
  }
  expect(await view(dapp, 'notes', { addressIndex })).toHaveLength(NOTES_TO_SWEEP);

  await goTo(wallet.home, '/sweep');
  await wallet.home.getByLabel('Account').selectOption(String(addressIndex.account));
  const cost = wallet.home.getByRole('region', { name: 'What it takes' });
  await expect(cost).toContainText(`${NOTES_TO_SWEEP} merged into 1`);
  await checkScreen(wallet.home, 'sweep');
  const quoted = await cost.innerText();
  await click(wallet.home, 'Review');
  await approveNext(wallet);
  const [id, ...others] = await toolOutcome(wallet.home, NOTES_TO_SWEEP * 10_000 + 60_000);
  expect(others).toEqual([]);

  const { transaction } = (await view(dapp, 'transactionInfoByHash', { id })).txInfo;
  const fee = amountOf(transaction.body.transactionParameters.fee.amount);
  expect(quoted).toContain(`${Number(fee) / 1e6} UM`);
  expect(await view(dapp, 'notes', { addressIndex })).toHaveLength(1);
  expect(await umOf(dapp, addressIndex.account)).toBe(BigInt(NOTES_TO_SWEEP) * 50_000n - fee);
});
