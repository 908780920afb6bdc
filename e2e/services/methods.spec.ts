import { Code } from '@connectrpc/connect';
import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { TEST_PASSWORD } from '../../scripts/wallet-driver.ts';
import { heightOf, view } from '../support/actions.ts';
import { click, decide, expect, FUNDED_PHRASE, nextPopup, test } from '../support/fixtures.ts';

/** These wait for the user even when the request is empty. They have tests of their own below. */
const ALWAYS_ASK = ['exportFullViewingKey', 'confirmAddress'];

test.describe('the services', { tag: '@services' }, () => {
  test('answer an empty request to every method, or say what it lacks', async ({ dapp }) => {
    const methods = Object.entries({ ViewService, CustodyService }).flatMap(([service, { methods }]) =>
      Object.keys(methods).map(method => [service, method]),
    );
    expect(methods).toHaveLength(35 + 5);
    for (const [service, method] of methods.filter(([, method]) => !ALWAYS_ASK.includes(method))) {
      const call = await dapp.start(service, method);
      const error = await call.next().then(
        () => undefined,
        error => error,
      );
      await call.cancel();
      if (error) expect({ method, code: error.code }, error.message).toEqual({ method, code: Code.InvalidArgument });
    }
  });

  test('reach every public query service of the node', { tag: '@real' }, async ({ dapp }) => {
    const height = String(await heightOf(dapp));
    const questions = [
      ['AppService', 'appParameters', {}, 'chainId'],
      ['CnidariumService', 'keyValue', { key: `sct/tree/anchor_by_height/${height}` }, 'value'],
      ['CommunityPoolService', 'communityPoolAssetBalances', {}, 'balance'],
      ['CompactBlockService', 'compactBlock', { height }, `"height":"${height}"`],
      [
        'DexService',
        'spread',
        { tradingPair: { asset1: { altBaseDenom: 'ugm' }, asset2: { altBaseDenom: 'upenumbra' } } },
        '{',
      ],
      ['FeeService', 'currentGasPrices', {}, 'blockSpacePrice'],
      [
        'FundingService',
        'lqtCheckNullifier',
        { epochIndex: '1', nullifier: { inner: Buffer.alloc(32).toString('base64') } },
        'epochIndex',
      ],
      ['GovernanceService', 'nextProposalId', {}, '{'],
      ['IbcChannelService', 'channels', {}, 'channel-0'],
      ['IbcClientService', 'clientStates', {}, 'otherchain-1'],
      ['IbcConnectionService', 'connections', {}, 'connection-0'],
      ['SctService', 'anchorByHeight', { height }, 'anchor'],
      ['ShieldedPoolService', 'assetMetadataByIds', { assetId: [{ altBaseDenom: 'ugm' }] }, '"base":"ugm"'],
      ['StakeService', 'validatorInfo', {}, 'identityKey'],
      ['TendermintProxyService', 'getStatus', {}, 'latestBlockHeight'],
    ];
    for (const [service, method, request, expected] of questions) {
      expect(JSON.stringify(await dapp.call(service, method, request)), service).toContain(expected);
    }
    const input = { amount: { lo: '5' }, assetId: { altBaseDenom: 'wtest_usd' } };
    const { unfilled } = await dapp.call('SimulationService', 'simulateTrade', {
      input,
      output: { altBaseDenom: 'ugm' },
    });
    expect(unfilled.amount).toEqual(input.amount);
    const id = { inner: Buffer.alloc(32).toString('base64') };
    await expect(dapp.call('AuctionService', 'auctionStateById', { id })).rejects.toMatchObject({
      code: Code.NotFound,
    });
  });

  test('give the viewing key only after a warning and the password', async ({ wallet, dapp }, testInfo) => {
    const refused = dapp.call('CustodyService', 'exportFullViewingKey').catch(error => error);
    let popup = await nextPopup(wallet.context);
    await expect(popup.getByText('You can never take it back')).toBeVisible();
    await popup.getByLabel('Password').fill('not the password');
    await click(popup, 'Give the key');
    await expect(popup.getByRole('alert')).toContainText('That password is wrong');
    await popup.screenshot({ path: testInfo.outputPath('export.png') });
    await decide(popup, 'Deny');
    expect(await refused).toMatchObject({ code: Code.PermissionDenied });

    const exporting = dapp.call('CustodyService', 'exportFullViewingKey');
    popup = await nextPopup(wallet.context);
    await popup.getByLabel('Password').fill(TEST_PASSWORD);
    await decide(popup, 'Give the key');
    expect((await exporting).fullViewingKey).toEqual((await fullViewingKeyOf(FUNDED_PHRASE)).toJson());
  });

  test('show an address for the user to confirm', async ({ wallet, dapp }) => {
    const addressIndex = { account: 3 };
    const { address } = await view(dapp, 'addressByIndex', { addressIndex });
    const confirming = dapp.call('CustodyService', 'confirmAddress', { addressIndex });
    const popup = await nextPopup(wallet.context);
    await expect(popup.locator('dl')).toHaveText(
      `Your account 3${bech32mAddress({ inner: new Uint8Array(Buffer.from(address.inner, 'base64')) })}`,
    );
    await decide(popup, 'It matches');
    expect(await confirming).toEqual({ address });
  });
});
