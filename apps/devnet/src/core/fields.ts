// Validators for fields that protobuf allows to be absent or of any length. Each `reason` is the real node's message.
import type { Message, MessageType } from '@bufbuild/protobuf';
import { assetIdBytes, decode, type Element, parseFq } from '@gloam/crypto-wasm';
import { fromAmount } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { STAKING_ASSET_ID } from './denoms.ts';
import { ensure, Rejection } from './rejection.ts';

export const PROOF_BYTES = 192;
export const SIGNATURE_BYTES = 64;

type Wrapped = { inner: Uint8Array } | undefined;

export function parseMessage<T extends Message<T>>(type: MessageType<T>, bytes: Uint8Array): T {
  try {
    return type.fromBinary(bytes, { readUnknownFields: false });
  } catch {
    throw new Rejection('failed to decode Protobuf message');
  }
}

export function present<T>(value: T | undefined, reason: string): T {
  ensure(value, reason);
  return value;
}

export function sized(bytes: Uint8Array, length: number, reason: string): Uint8Array {
  ensure(bytes.length === length, reason);
  return bytes;
}

/** The chain measures text in UTF-8 bytes, even where its error message says "characters". */
export const withinBytes = (text: string, limit: number, reason: string): void =>
  ensure(Buffer.byteLength(text) <= limit, reason);

export function fieldElement(bytes: Uint8Array, reason: string): Uint8Array {
  ensure(parseFq(bytes) !== undefined, reason);
  return bytes;
}

export const balanceCommitmentOf = (commitment: Wrapped): Element =>
  present(
    decode(present(commitment, 'missing balance commitment').inner),
    'malformed balance commitment: Invalid valid commitment',
  );

export interface PaidFee {
  amount: bigint;
  assetId: Uint8Array;
}

/** Also rewrites the fee's asset as the chain does: as bytes, or absent for the staking token. */
export function readFee(fee: Fee): PaidFee {
  let assetId: Uint8Array;
  try {
    assetId = fee.assetId ? assetIdBytes(fee.assetId) : STAKING_ASSET_ID;
  } catch {
    throw new Rejection('malformed fee asset');
  }
  fee.assetId = equalBytes(assetId, STAKING_ASSET_ID) ? undefined : new AssetId({ inner: assetId });
  return { amount: fromAmount(present(fee.amount, 'missing protobuf contents for Fee Amount')), assetId };
}
