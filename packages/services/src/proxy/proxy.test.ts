import { metadataOfDenom } from '@gloam/protocol';
import * as protobuf from '@penumbra-zone/protobuf';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors, recordedReplies, recordedWallets, startReplay } from '../../../../test-support/vectors.ts';
import { SERVICES } from '../router.ts';
import { onRecordedChain, TIP } from '../test-support/recorded.ts';
import { all, base64, failureOf } from '../test-support/services.ts';

const { AuctionService, ShieldedPoolService, StakeService, TendermintProxyService } = protobuf;

it("offers every service that the package exports, but for IBC's messages, which no node serves", () => {
  const exported = Object.values(protobuf).filter(service => service.methods && !service.typeName.endsWith('.Msg'));
  expect(new Set(SERVICES)).toEqual(new Set(exported));
});

describe.skipIf(!haveVectors)('the proxy to the recorded node', () => {
  const chain = onRecordedChain();
  async function clientOf(service, url) {
    const { client, close } = await chain.open('trader', url);
    onTestFinished(close);
    return client(service);
  }

  it('passes a stream on as the node sent it', async () => {
    const [reply] = await all((await clientOf(StakeService)).validatorInfo({}));
    expect(reply.toBinary()).toEqual(recordedReplies(StakeService, 'ValidatorInfo')[0]);
  });

  it('leaves out of the status all that tells which node it is', async () => {
    const status = await (await clientOf(TendermintProxyService)).getStatus({});
    expect(status.syncInfo.latestBlockHeight).toBe(TIP);
    expect(status.validatorInfo).toBeUndefined();
    expect(status.nodeInfo).toMatchObject({
      network: 'gloam-recorded-1',
      moniker: '',
      listenAddr: '',
      defaultNodeId: '',
    });
  });

  it('answers for many assets at once, in order, and skips one that the node does not know', async () => {
    const unknown = recordedWallets()
      .flatMap(({ balances }) => balances)
      .find(({ denom }) => denom.startsWith('lpnft'));
    const known = Array(5).fill(['ugm', 'upenumbra']).flat();
    const assetId = [unknown.denom, ...known].map(denom => metadataOfDenom(denom).penumbraAssetId);
    const replies = await all((await clientOf(ShieldedPoolService)).assetMetadataByIds({ assetId }));
    expect(replies.map(({ denomMetadata }) => denomMetadata.base)).toEqual(known);
  });

  it('answers for many auctions at once', async () => {
    const auctions = recordedWallets().flatMap(wallet => wallet.auctions);
    const id = auctions.map(auction => ({ inner: Buffer.from(auction.id, 'base64') }));
    const replies = await all((await clientOf(AuctionService)).auctionStateByIds({ id }));
    expect(replies.map(reply => ({ id: base64(reply.id), seq: Number(reply.auction.seq) }))).toEqual(auctions);
  });

  it('says that a dead node is unavailable, without its address', async () => {
    const dying = await startReplay();
    const client = await clientOf(ShieldedPoolService, dying.url);
    const ask = () => client.assetMetadataByIds({ assetId: [metadataOfDenom('ugm').penumbraAssetId] });
    dying.stop();
    await expect.poll(() => failureOf(ask())).toBe('Unavailable');
    await expect(all(ask())).rejects.toThrow(/^\[unavailable\] Gloam cannot reach its node\D*$/);
  });
});
