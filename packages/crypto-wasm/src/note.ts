// Notes: their commitments, nullifiers and ciphertexts.
import { equalBytes } from '@noble/curves/utils.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { Note, NotePayload } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { addressBytes, addressParts, type AddressParts, diversifiedBase, splitAddress } from './address.ts';
import { amountBytes, amountFromBytes, integerOf } from './amount-bytes.ts';
import { assetIdBytes } from './asset-id.ts';
import { expand } from './blake.ts';
import { notePayloadKey, open, seal } from './cipher.ts';
import { domainSeparator, fieldBytes, parseFq, reduceToFq, reduceToFr, requireFq } from './fields.ts';
import { multiply } from './group.ts';
import { poseidon } from './poseidon.ts';
import { isIssuedAddress, type ViewingKey } from './viewing-key.ts';

/** Address (80), amount (16), asset id (32) and seed (32). */
const NOTE_BYTES = 160;
const COMMITMENT_DOMAIN = domainSeparator('penumbra.notecommit');
const NULLIFIER_DOMAIN = domainSeparator('penumbra.nullifier');

/** The seed of a note or a swap. Throws if it has the wrong length. */
export function seedOf({ rseed }: { rseed: Uint8Array }): Uint8Array {
  if (rseed.length !== 32) throw new RangeError(`An rseed has 32 bytes, not ${rseed.length}.`);
  return rseed;
}

const ephemeralSecretOf = (note: Note): bigint =>
  reduceToFr(expand('Penumbra_DeriEsk', Uint8Array.of(4), seedOf(note)));

/** The three field elements by which a commitment binds an address. */
export const addressFields = (parts: AddressParts, base = diversifiedBase(parts.diversifier)): bigint[] =>
  [base, parts.transmissionKey, parts.clueKey].map(reduceToFq);

export const blindingOf = (note: Note): bigint =>
  reduceToFq(expand('Penumbra_DeriRcm', Uint8Array.of(5), seedOf(note)));

function commit(note: Note, address: bigint[]): Uint8Array<ArrayBuffer> {
  const blinding = blindingOf(note);
  const assetId = reduceToFq(assetIdBytes(note.value?.assetId));
  return fieldBytes(poseidon(COMMITMENT_DOMAIN, [blinding, integerOf(note.value?.amount), assetId, ...address]));
}

/** The bytes of a note's `StateCommitment`. Throws if the note is malformed. */
export const noteCommitment = (note: Note): Uint8Array<ArrayBuffer> =>
  commit(note, addressFields(addressParts(note.address)));

/** The bytes of the `Nullifier` of a note or a swap, given its commitment and its position in the tree. */
export const nullifierOf = (
  key: ViewingKey,
  position: bigint | number,
  commitment: Uint8Array,
): Uint8Array<ArrayBuffer> =>
  fieldBytes(poseidon(NULLIFIER_DOMAIN, [key.nk, requireFq(commitment, 'commitment'), BigInt(position)]));

/** The Diffie-Hellman secret from which a note's sender and its recipient both derive the payload key. */
export function sharedSecretOf(note: Note): Uint8Array {
  const sharedSecret = multiply(addressParts(note.address).transmissionKey, ephemeralSecretOf(note));
  if (!sharedSecret) throw new RangeError('The address has an invalid transmission key.');
  return sharedSecret;
}

/**
 * Encrypts a note into the payload that the chain publishes. The rseed determines every byte. Throws if the note is
 * malformed.
 */
export function encryptNote(note: Note): NotePayload {
  const parts = addressParts(note.address);
  const base = diversifiedBase(parts.diversifier);
  const ephemeralKey = multiply(base, ephemeralSecretOf(note))!;
  const sharedSecret = sharedSecretOf(note);
  const { address, value, rseed } = note;
  const plaintext = concatBytes(addressBytes(address), amountBytes(value?.amount), assetIdBytes(value?.assetId), rseed);
  return new NotePayload({
    noteCommitment: { inner: commit(note, addressFields(parts, base)) },
    ephemeralKey,
    encryptedNote: { inner: seal(notePayloadKey(sharedSecret, ephemeralKey), 'note', plaintext) },
  });
}

function openWithParts(payloadKey: Uint8Array, payload: NotePayload): { note: Note; parts: AddressParts } | undefined {
  const bytes = open(payloadKey, 'note', payload.encryptedNote?.inner, NOTE_BYTES);
  const parts = bytes && splitAddress(bytes.subarray(0, 80));
  if (!parts || parseFq(bytes.subarray(96, 128)) === undefined) return undefined;
  const note = new Note({
    address: { inner: bytes.slice(0, 80) },
    value: { amount: amountFromBytes(bytes.subarray(80, 96)), assetId: { inner: bytes.slice(96, 128) } },
    rseed: bytes.slice(128),
  });
  // No proof covers the ciphertext. Without the first check a sender could learn that two addresses share a wallet, and
  // without the second, show a payment that the tree does not hold.
  const base = diversifiedBase(parts.diversifier);
  const isHonest =
    equalBytes(multiply(base, ephemeralSecretOf(note))!, payload.ephemeralKey) &&
    equalBytes(commit(note, addressFields(parts, base)), payload.noteCommitment?.inner ?? new Uint8Array());
  return isHonest ? { note, parts } : undefined;
}

/** The note that a payload commits to, whoever owns it and even if it is empty, or undefined under a wrong key. */
export const openNote = (payloadKey: Uint8Array, payload: NotePayload): Note | undefined =>
  openWithParts(payloadKey, payload)?.note;

/** The payload key, assuming that the payload was sent to the wallet. Undefined if the ephemeral key is malformed. */
export function incomingPayloadKey(key: ViewingKey, ephemeralKey: Uint8Array): Uint8Array<ArrayBuffer> | undefined {
  const sharedSecret = multiply(ephemeralKey, key.ivk);
  return sharedSecret && notePayloadKey(sharedSecret, ephemeralKey);
}

/**
 * The note in a payload, if the wallet can spend it and its amount is not zero: the rule of the protocol's own scanner.
 * No payload makes this throw.
 */
export function decryptNote(key: ViewingKey, payload: NotePayload): Note | undefined {
  const payloadKey = incomingPayloadKey(key, payload.ephemeralKey);
  const opened = payloadKey && openWithParts(payloadKey, payload);
  return opened && integerOf(opened.note.value?.amount) > 0n && isIssuedAddress(key, opened.parts)
    ? opened.note
    : undefined;
}
