import { assetIdBytes } from '@gloam/crypto-wasm';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import { type Position, PositionId } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fromAmount } from './amount.ts';

/** Matches `penumbra-sdk-dex` (lp/position.rs). The position's pair must be in the chain's order. */
export function positionIdOf({ nonce, phi }: Position): PositionId {
  const preimage = concatBytes(
    nonce,
    ...[phi?.pair?.asset1, phi?.pair?.asset2].map(assetIdBytes),
    numberToBytesLE(phi?.component?.fee ?? 0, 4),
    ...[phi?.component?.p, phi?.component?.q].map(amount => numberToBytesLE(fromAmount(amount), 16)),
  );
  return new PositionId({
    inner: blake2b(preimage, { personalization: utf8ToBytes('penumbra_lp_id\0\0') }).slice(0, 32),
  });
}

/**
 * The denomination of the NFT that a position's owner holds while it is `opened`, `closed` or `withdrawn_<sequence>`.
 */
export const positionDenom = (stage: string, id: { inner: Uint8Array }): string =>
  `lpnft_${stage}_${bech32mPositionId(id)}`;
