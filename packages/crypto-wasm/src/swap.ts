// Swaps: their commitments and ciphertexts, and the notes that a claim mints.
import { equalBytes } from '@noble/curves/utils.js';
import { concatBytes } from '@noble/hashes/utils.js';
import {
  type BatchSwapOutputData,
  SwapPayload,
  SwapPlaintext,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { addressBytes, addressParts, splitAddress } from './address.ts';
import { amountBytes, amountFromBytes, amountOf, integerOf } from './amount-bytes.ts';
import { assetIdBytes, assetIdOf } from './asset-id.ts';
import { deriveKey } from './blake.ts';
import { open, seal } from './cipher.ts';
import { domainSeparator, fieldBytes, parseFq, reduceToFq } from './fields.ts';
import { addressFields, seedOf } from './note.ts';
import { poseidon } from './poseidon.ts';
import { type ViewingKey, viewsAddress } from './viewing-key.ts';

/** Pair (64), two inputs (32), claim fee (48), claim address (80) and seed (32). */
const SWAP_BYTES = 256;
const COMMITMENT_DOMAIN = domainSeparator('penumbra.swap');
const OUTPUT_DOMAINS = [1, 2].map(n => domainSeparator(`penumbra.swapclaim.output${n}.blinding`));
const STAKING_TOKEN = assetIdOf('upenumbra');

export const pairOf = ({ tradingPair }: SwapPlaintext): Uint8Array[] =>
  [tradingPair?.asset1, tradingPair?.asset2].map(assetIdBytes);

/** A fee that names no asset is in the staking token. */
export const feeAssetOf = ({ claimFee }: SwapPlaintext): Uint8Array =>
  claimFee?.assetId ? assetIdBytes(claimFee.assetId) : STAKING_TOKEN;

/** The bytes of a swap's `StateCommitment`. Throws if the swap is malformed. */
export function swapCommitment(swap: SwapPlaintext): Uint8Array<ArrayBuffer> {
  const trade = poseidon(COMMITMENT_DOMAIN, [
    ...pairOf(swap).map(reduceToFq),
    integerOf(swap.delta1I),
    integerOf(swap.delta2I),
  ]);
  const fee = [integerOf(swap.claimFee?.amount), reduceToFq(feeAssetOf(swap))];
  const address = addressFields(addressParts(swap.claimAddress));
  return fieldBytes(poseidon(COMMITMENT_DOMAIN, [reduceToFq(seedOf(swap)), ...fee, ...address, trade]));
}

/** A swap's payload key, assuming that the wallet made the swap. */
export const swapPayloadKey = (key: ViewingKey, commitment: Uint8Array): Uint8Array<ArrayBuffer> =>
  deriveKey('Penumbra_Payswap', key.ovk, commitment);

/** A swap as the chain publishes it. Throws if the swap is malformed. */
export function encryptSwap(key: ViewingKey, swap: SwapPlaintext): SwapPayload {
  const commitment = swapCommitment(swap);
  const amounts = [swap.delta1I, swap.delta2I, swap.claimFee?.amount].map(amountBytes);
  const plaintext = concatBytes(
    ...pairOf(swap),
    ...amounts,
    feeAssetOf(swap),
    addressBytes(swap.claimAddress),
    swap.rseed,
  );
  return new SwapPayload({
    commitment: { inner: commitment },
    encryptedSwap: seal(swapPayloadKey(key, commitment), 'swap', plaintext),
  });
}

/** The swap that a payload commits to, whoever may claim it, or undefined under a wrong key. */
export function openSwap(payloadKey: Uint8Array, payload: SwapPayload): SwapPlaintext | undefined {
  const bytes = open(payloadKey, 'swap', payload.encryptedSwap, SWAP_BYTES);
  if (!bytes || !payload.commitment) return undefined;
  const asset1 = bytes.slice(0, 32);
  const asset2 = bytes.slice(32, 64);
  const feeAsset = bytes.slice(112, 144);
  const address = bytes.slice(144, 224);
  if ([asset1, asset2, feeAsset].some(id => parseFq(id) === undefined) || !splitAddress(address)) return undefined;
  if (reduceToFq(asset1) > reduceToFq(asset2)) return undefined;
  const swap = new SwapPlaintext({
    tradingPair: { asset1: { inner: asset1 }, asset2: { inner: asset2 } },
    delta1I: amountFromBytes(bytes.subarray(64, 80)),
    delta2I: amountFromBytes(bytes.subarray(80, 96)),
    claimFee: {
      amount: amountFromBytes(bytes.subarray(96, 112)),
      assetId: equalBytes(feeAsset, STAKING_TOKEN) ? undefined : { inner: feeAsset },
    },
    claimAddress: { inner: address },
    rseed: bytes.slice(224),
  });
  return equalBytes(swapCommitment(swap), payload.commitment.inner) ? swap : undefined;
}

/** The swap in a payload, if the wallet made it and can claim it. No payload makes this throw. */
export function decryptSwap(key: ViewingKey, payload: SwapPayload): SwapPlaintext | undefined {
  const swap = payload.commitment && openSwap(swapPayloadKey(key, payload.commitment.inner), payload);
  return swap && viewsAddress(key, addressParts(swap.claimAddress)) ? swap : undefined;
}

/**
 * The two notes that claiming a swap mints: its share of the batch's outputs and unfilled inputs. The chain computes in
 * fixed point with 128 bits on each side, rounds down, and treats a division by zero or an overflow as zero.
 */
export function swapOutputNotes(swap: SwapPlaintext, batch: BatchSwapOutputData): [Note, Note] {
  const checked = (fixed: bigint): bigint => (fixed >> 256n === 0n ? fixed : 0n);
  const share = (part?: Amount, whole?: Amount): bigint =>
    integerOf(whole) === 0n ? 0n : (integerOf(part) << 128n) / integerOf(whole);
  const share1 = share(swap.delta1I, batch.delta1);
  const share2 = share(swap.delta2I, batch.delta2);
  const output = (side: number, from1?: Amount, from2?: Amount): Note => {
    const amount = checked(checked(share1 * integerOf(from1)) + checked(share2 * integerOf(from2))) >> 128n;
    return new Note({
      address: { inner: Uint8Array.from(addressBytes(swap.claimAddress)) },
      value: { amount: amountOf(amount), assetId: { inner: Uint8Array.from(pairOf(swap)[side]!) } },
      rseed: fieldBytes(poseidon(OUTPUT_DOMAINS[side]!, [reduceToFq(seedOf(swap))])),
    });
  };
  return [output(0, batch.unfilled1, batch.lambda1), output(1, batch.lambda2, batch.unfilled2)];
}
