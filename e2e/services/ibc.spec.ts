import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { CHANNELS, relayDeposit, relayFailedWithdrawal } from '../../tools/real-node/src/index.ts';
import { amount, kindsIn, land, plan, untilHeight, view } from '../support/actions.ts';
import { expect, test } from '../support/in-node.ts';
import { amountOf, hex, umOf } from '../support/payments.ts';

const destinationChainAddress = 'other1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu';
const withdrawal = (sourceChannel, rest = {}) => ({
  ics20Withdrawals: [
    { amount: amount(4_000_000), denom: { denom: 'upenumbra' }, destinationChainAddress, sourceChannel, ...rest },
  ],
});

async function expectInHistory(dapp, { transactionId, height }) {
  await untilHeight(dapp, height);
  const range = { startHeight: String(height), endHeight: String(height) };
  const found = async () =>
    (await view(dapp, 'transactionInfo', range)).map(({ txInfo }) => [hex(txInfo.id.inner), kindsIn(txInfo)]);
  await expect.poll(found).toContainEqual([transactionId.toLowerCase(), expect.arrayContaining(['ibcRelayAction'])]);
}

test.describe('IBC', { tag: ['@services', '@real', '@ibc'] }, () => {
  test('receives deposits at its compat and transparent addresses, in one balance', async ({ dapp, nodeUrl }) => {
    const denom = 'transfer/channel-0/uother';
    const held = async () =>
      (await view(dapp, 'balances', { assetIdFilter: { altBaseDenom: denom } })).map(
        ({ balanceView: { knownAssetId } }) => [knownAssetId.metadata.base, amountOf(knownAssetId.amount)],
      );
    const before = (await held())[0]?.[1] ?? 0n;
    const { address } = await view(dapp, 'ephemeralAddress');
    const compat = bech32CompatAddress({ inner: new Uint8Array(Buffer.from(address.inner, 'base64')) });
    for (const to of [compat, (await view(dapp, 'transparentAddress')).encoding]) {
      await expectInHistory(dapp, await relayDeposit(nodeUrl, { to, amount: 7n }));
    }
    expect(await held()).toEqual([[denom, before + 14n]]);
  });

  test('withdraws, and is refunded when the other chain refuses', async ({ wallet, dapp, nodeUrl }) => {
    const { address: returnAddress } = await view(dapp, 'ephemeralAddress');
    for (const options of [{ returnAddress }, { useTransparentAddress: true }]) {
      const before = await umOf(dapp);
      const sent = await land(
        wallet,
        dapp,
        withdrawal(CHANNELS.open, options),
        new RegExp(`4 UM.*${destinationChainAddress}`),
      );
      expect(await umOf(dapp)).toBe(before - 4_000_000n - sent.fee);
      await expectInHistory(dapp, await relayFailedWithdrawal(nodeUrl, { transactionId: hex(sent.id.inner) }));
      expect(await umOf(dapp)).toBe(before - sent.fee);
    }
  });

  test('refuses a closed channel and an expired client', async ({ dapp }) => {
    await expect(plan(dapp, withdrawal(CHANNELS.closed))).rejects.toThrow('is closed');
    await expect(plan(dapp, withdrawal(CHANNELS.expired))).rejects.toThrow('has expired');
  });
});
