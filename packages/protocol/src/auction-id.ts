import { assetIdBytes } from '@gloam/crypto-wasm';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import {
  AuctionId,
  type DutchAuctionDescription,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { fromAmount } from './amount.ts';

/** Matches `penumbra-sdk-auction` (dutch.rs), whose hash omits the output asset and the minimum output. */
export function auctionIdOf(auction: DutchAuctionDescription): AuctionId {
  const preimage = concatBytes(
    auction.nonce,
    assetIdBytes(auction.input?.assetId),
    ...[auction.input?.amount, auction.maxOutput].map(amount => numberToBytesLE(fromAmount(amount), 16)),
    ...[auction.startHeight, auction.endHeight, auction.stepCount].map(count => numberToBytesLE(count, 8)),
  );
  return new AuctionId({
    inner: blake2b(preimage, { personalization: utf8ToBytes('penumbra_DA_nft\0') }).slice(0, 32),
  });
}
