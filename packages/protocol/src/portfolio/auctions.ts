import { bytesToHex } from '@noble/hashes/utils.js';
import type {
  AuctionId,
  DutchAuctionDescription,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { auctionIdOf } from '../auction-id.ts';
import { actionsOfKind, notesOfKind, type Portfolio } from './holdings.ts';

export interface OwnedAuction {
  id: AuctionId;
  /** The note that holds the auction's NFT. */
  record: SpendableNoteRecord;
  /** The NFT's sequence number: 0 until the owner ends the auction, then 1, and higher once it is withdrawn. */
  sequence: bigint;
  /** Unknown if the transaction that scheduled the auction is not the wallet's. */
  description?: DutchAuctionDescription;
}

/** The auctions whose NFTs the wallet holds, most recently changed first. */
export function auctionsOf(portfolio: Portfolio): OwnedAuction[] {
  const descriptions = new Map(
    actionsOfKind('actionDutchAuctionSchedule', portfolio.transactions).flatMap(({ action: { description } }) =>
      description ? [[bytesToHex(auctionIdOf(description).inner), description] as const] : [],
    ),
  );
  return notesOfKind('auction', portfolio)
    .filter(({ record }) => record.heightSpent === 0n)
    .sort((a, b) => Number(b.record.position - a.record.position))
    .map(({ record, token: { id, sequence } }) => ({
      id,
      record,
      sequence,
      description: descriptions.get(bytesToHex(id.inner)),
    }));
}
