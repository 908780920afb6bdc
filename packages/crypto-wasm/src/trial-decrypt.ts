// Finds the few payloads among many that a wallet's keys decrypt. A batch is flat bytes, so that it can be posted to a
// worker.
import { fieldBytes, Fr } from './fields.ts';
import { isElement } from './group.ts';
import { NOTE_RECORD_BYTES, SWAP_RECORD_BYTES } from './kernel-layout.ts';
import { runBatched } from './kernel.ts';
import type { ViewingKey } from './viewing-key.ts';

export { NOTE_RECORD_BYTES, SWAP_RECORD_BYTES };

const flagged = (flags: Uint8Array): number[] => [...flags.keys()].filter(index => flags[index]);

/**
 * The ascending indices of the note records (ephemeral key, then ciphertext) that the wallet's key may open. Pass each to
 * `decryptNote`, which can still refuse it: a sender can encrypt anything. Leave out a payload whose parts have other
 * lengths, as it holds no note. No content makes this throw.
 */
export function trialDecrypt(key: ViewingKey, records: Uint8Array): number[] {
  // The ladder needs an odd scalar. The negated key works equally well, since a point and its negative give the same
  // candidate secrets.
  const scalar = fieldBytes(key.ivk & 1n ? key.ivk : Fr.ORDER - key.ivk);
  const flags = runBatched('trialNotes', scalar, records, { itemBytes: NOTE_RECORD_BYTES, resultBytes: 1 });
  // The ladder takes any 32 bytes, so a match may have an ephemeral key that is not canonical, or is on the curve's twist.
  return flagged(flags).filter(index =>
    isElement(records.subarray(index * NOTE_RECORD_BYTES, index * NOTE_RECORD_BYTES + 32)),
  );
}

/** As `trialDecrypt`, for swap records (commitment, then ciphertext) and `decryptSwap`. */
export const trialDecryptSwaps = (key: ViewingKey, records: Uint8Array): number[] =>
  flagged(runBatched('trialSwaps', key.ovk, records, { itemBytes: SWAP_RECORD_BYTES, resultBytes: 1 }));
