import { Code } from '@connectrpc/connect';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { heightOf } from '../support/actions.ts';
import { expect, test } from '../support/in-node.ts';

/** These wait for the user even when the request is empty. questions.spec.ts has their tests. */
const ALWAYS_ASK = ['exportFullViewingKey', 'confirmAddress'];

test.describe('the services', { tag: '@services' }, () => {
  test('answer an empty request to every method, or say what it lacks', async ({ dapp }) => {
    const methods = Object.entries({ ViewService, CustodyService }).flatMap(([service, { methods }]) =>
      Object.keys(methods).map(method => [service, method]),
    );
    expect(methods).toHaveLength(35 + 5);
    for (const [service, method] of methods.filter(([, method]) => !ALWAYS_ASK.includes(method))) {
      // A stream that has no end is cut short, by which time it has had its say.
      const error = await dapp.call(service, method, {}, { timeoutMs: 2000 }).then(
        () => undefined,
        error => (method === 'statusStream' && error.code === Code.DeadlineExceeded ? undefined : error),
      );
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
});
