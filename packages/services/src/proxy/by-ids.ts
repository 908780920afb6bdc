// The node drops the connection on these two methods, so they are answered through the forms that take one id.
import { createClient } from '@connectrpc/connect';
import { AuctionService } from '@penumbra-zone/protobuf';
import {
  type AuctionStateByIdsRequest,
  AuctionStateByIdsResponse,
  DutchAuction,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import {
  type AssetMetadataByIdsRequest,
  AssetMetadataByIdsResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { WalletCall } from '../state/call.ts';
import { nodeError, unlessNotFound } from '@gloam/node';

const AT_ONCE = 8;

/** Yields the node's answer for each item, in order. Items that the node does not know are skipped. */
export async function* askEach<Item, Answer>(
  { wallet: { node } }: WalletCall,
  items: readonly Item[],
  ask: (item: Item) => Promise<Answer | undefined>,
): AsyncGenerator<Answer> {
  for (let first = 0; first < items.length; first += AT_ONCE) {
    const asked = items.slice(first, first + AT_ONCE).map(item => ask(item).catch(unlessNotFound));
    const answers = await Promise.all(asked).catch((error: unknown) => {
      throw nodeError(error, node.url);
    });
    for (const answer of answers) if (answer) yield answer;
  }
}

export const assetMetadataByIds = (request: AssetMetadataByIdsRequest, call: WalletCall): AsyncIterable<unknown> =>
  askEach(call, request.assetId, async assetId => {
    const { denomMetadata } = await call.wallet.node.shieldedPool.assetMetadataById(
      { assetId },
      { signal: call.signal },
    );
    return denomMetadata && new AssetMetadataByIdsResponse({ denomMetadata });
  });

export const auctionStateByIds = (request: AuctionStateByIdsRequest, call: WalletCall): AsyncIterable<unknown> =>
  askEach(call, request.id, async id => {
    const client = createClient(AuctionService, call.wallet.node.transport);
    const { auction, positions } = await client.auctionStateById({ id }, { signal: call.signal });
    const state = auction && DutchAuction.fromBinary(auction.value).state;
    return state && new AuctionStateByIdsResponse({ id, auction: state, positions });
  });
