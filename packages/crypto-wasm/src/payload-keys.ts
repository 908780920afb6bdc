// Decrypts the parts of a transaction with a viewing key. Each function returns undefined for what it cannot decrypt,
// and never throws.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { PositionMetadata } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type {
  Note,
  NotePayload,
  OutputBody,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import {
  type MemoCiphertext,
  MemoPlaintext,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { ADDRESS_BYTES, splitAddress } from './address.ts';
import { deriveKey } from './blake.ts';
import { notePayloadKey, open } from './cipher.ts';
import { incomingPayloadKey, openNote } from './note.ts';
import type { ViewingKey } from './viewing-key.ts';

const MEMO_BYTES = 512;
const METADATA_NONCE_BYTES = 24;

/** The key under which an output's shared secret is encrypted on the chain, so that its sender can recover it. */
export const outgoingWrappingKey = (key: ViewingKey, balanceCommitment: Uint8Array, payload: NotePayload): Uint8Array =>
  deriveKey('Penumbra_OutCiph', key.ovk, balanceCommitment, payload.noteCommitment!.inner, payload.ephemeralKey);

/** The key of an output that the wallet made, recovered through its outgoing viewing key. */
function outgoingPayloadKey(key: ViewingKey, { notePayload, balanceCommitment, ovkWrappedKey }: OutputBody) {
  if (!notePayload?.noteCommitment || !balanceCommitment) return undefined;
  const sharedSecret = open(outgoingWrappingKey(key, balanceCommitment.inner, notePayload), 'note', ovkWrappedKey, 32);
  return sharedSecret && notePayloadKey(sharedSecret, notePayload.ephemeralKey);
}

export interface OpenedOutput {
  note: Note;
  /** Opens this output's note and wrapped memo key for whoever is given it. */
  payloadKey: Uint8Array<ArrayBuffer>;
  /** Whether the wallet made the output. If not, it only received it. */
  sentByUs: boolean;
}

/** Decrypts an output that the wallet sent or received, even one of zero value. */
export function openOutput(key: ViewingKey, body: OutputBody): OpenedOutput | undefined {
  if (!body.notePayload) return undefined;
  const outgoing = outgoingPayloadKey(key, body);
  const payloadKey = outgoing ?? incomingPayloadKey(key, body.notePayload.ephemeralKey);
  const note = payloadKey && openNote(payloadKey, body.notePayload);
  return note && { note, payloadKey, sentByUs: outgoing !== undefined };
}

/** The key of the transaction's memo, which each output wraps under its own payload key. */
export const unwrapMemoKey = (payloadKey: Uint8Array, body: OutputBody): Uint8Array<ArrayBuffer> | undefined =>
  open(payloadKey, 'memoKey', body.wrappedMemoKey, 32);

/**
 * Decrypts a memo and removes its padding. Bytes that are not UTF-8 become U+FFFD. The return address is not
 * authenticated.
 */
export function decryptMemo(memoKey: Uint8Array, memo: MemoCiphertext): MemoPlaintext | undefined {
  const bytes = open(memoKey, 'memo', memo.inner, MEMO_BYTES);
  if (!bytes || !splitAddress(bytes.subarray(0, ADDRESS_BYTES))) return undefined;
  const text = bytes.subarray(ADDRESS_BYTES, bytes.findLastIndex(byte => byte !== 0) + 1);
  return new MemoPlaintext({
    returnAddress: { inner: bytes.slice(0, ADDRESS_BYTES) },
    text: new TextDecoder('utf-8', { ignoreBOM: true }).decode(text),
  });
}

/** The metadata that the wallet attached to a position when it opened it. */
export function decryptPositionMetadata(key: ViewingKey, encrypted: Uint8Array): PositionMetadata | undefined {
  const nonce = encrypted.subarray(0, METADATA_NONCE_BYTES);
  const ciphertext = encrypted.subarray(METADATA_NONCE_BYTES);
  try {
    return PositionMetadata.fromBinary(
      xchacha20poly1305(deriveKey('Penumbra_PosMeta', key.ovk), nonce).decrypt(ciphertext),
    );
  } catch {
    // The position has no metadata, or its metadata is malformed or was encrypted by another wallet.
    return undefined;
  }
}
