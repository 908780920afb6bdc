// Finds the few payloads among many that a wallet's keys open. A batch is flat bytes, so that a worker can take it.
import { open } from './cipher.ts';
import { incomingPayloadKey } from './note.ts';
import { swapPayloadKey } from './swap.ts';
import type { ViewingKey } from './viewing-key.ts';

/** A note's record is its ephemeral key (32 bytes), then its ciphertext (176). */
export const NOTE_RECORD_BYTES = 208;

/** A swap's record is its commitment (32 bytes), then its ciphertext (272). */
export const SWAP_RECORD_BYTES = 304;

function matching(
  records: Uint8Array,
  size: number,
  opens: (head: Uint8Array, ciphertext: Uint8Array) => unknown,
): number[] {
  if (records.length % size !== 0) throw new RangeError(`Expected records of ${size} bytes.`);
  return Array.from({ length: records.length / size }, (_, index) => index).filter(index =>
    opens(records.subarray(index * size, index * size + 32), records.subarray(index * size + 32, (index + 1) * size)),
  );
}

/**
 * The ascending indices of the note records that are authentic under the wallet's key. Pass each to `decryptNote`, which
 * may still refuse it: a sender can encrypt anything. Leave out a payload whose parts have other lengths, as it holds no
 * note. No content makes this throw.
 */
export const trialDecrypt = (key: ViewingKey, records: Uint8Array): number[] =>
  matching(records, NOTE_RECORD_BYTES, (ephemeralKey, ciphertext) => {
    const payloadKey = incomingPayloadKey(key, ephemeralKey);
    return payloadKey && open(payloadKey, 'note', ciphertext, 160);
  });

/** As `trialDecrypt`, for swap records and `decryptSwap`. */
export const trialDecryptSwaps = (key: ViewingKey, records: Uint8Array): number[] =>
  matching(records, SWAP_RECORD_BYTES, (commitment, ciphertext) =>
    open(swapPayloadKey(key, commitment), 'swap', ciphertext, 256),
  );
