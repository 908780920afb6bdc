import { Any } from '@bufbuild/protobuf';
import { createClient } from '@connectrpc/connect';
import { logError } from '@gloam/protocol';
import { accountOf, auctionsOf, type OwnedAuction } from '@gloam/protocol/portfolio';
import { AuctionService } from '@penumbra-zone/protobuf';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { AuctionsResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../state/call.ts';
import { askEach } from '../proxy/by-ids.ts';
import { READ_TIMEOUT_MS, unlessNotFound } from '@gloam/node';
import { readPortfolio } from '../state/portfolio.ts';
import { inAccount } from './filters.ts';
import type { View } from './methods.ts';

/** The protocol leaves `auction` out unless the node is asked, but minifront hides an auction that lacks it. */
function asKnown({ id, record, sequence, description }: OwnedAuction): AuctionsResponse {
  const auction = description && Any.pack(new DutchAuction({ description, state: { seq: sequence } }));
  return new AuctionsResponse({ id, noteRecord: record, localSeq: sequence, auction });
}

async function withLatestState(owned: OwnedAuction, { wallet, signal }: WalletCall): Promise<AuctionsResponse> {
  const latest = await createClient(AuctionService, wallet.node.transport)
    .auctionStateById({ id: owned.id }, { signal, timeoutMs: READ_TIMEOUT_MS })
    .catch(unlessNotFound);
  if (!latest?.auction) return asKnown(owned);
  const { description, state } = DutchAuction.fromBinary(latest.auction.value);
  const auction = Any.pack(new DutchAuction({ description: owned.description ?? description, state }));
  return new AuctionsResponse({ ...asKnown(owned), auction, positions: latest.positions });
}

export const auctions: View['auctions'] = async function* (request, call) {
  const { accountFilter, includeInactive, auctionIdsFilter: ids } = request;
  const wanted = auctionsOf(await readPortfolio(call)).filter(
    ({ id, record, sequence }) =>
      inAccount(accountFilter, accountOf(record)) &&
      (includeInactive || sequence === 0n) &&
      (ids.length === 0 || ids.some(each => each.equals(id))),
  );
  yield* askEach(call, wanted, async owned => {
    if (request.queryLatestState) return withLatestState(owned, call);
    if (owned.sequence !== 1n) return asKnown(owned);
    // Dapps show what an ended auction will pay out, which only the chain knows.
    return withLatestState(owned, call).catch((error: unknown) => {
      if (!call.signal.aborted) logError("Could not fetch an ended auction's state", error);
      return asKnown(owned);
    });
  });
};
