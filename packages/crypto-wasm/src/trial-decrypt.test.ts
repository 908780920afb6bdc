import { concatBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedWallets } from '../../../test-support/vectors.ts';
import { notePayloadKey, open, seal } from './cipher.ts';
import { decode, encode, multiplyVariableTime } from './decaf377.ts';
import { fieldBytes, Fq, Fr } from './fields.ts';
import { mapToGroup, multiply } from './group.ts';
import { BATCH } from './kernel-layout.ts';
import { encryptNote } from './note.ts';
import { swapPayloadKey } from './swap.ts';
import { withEachKernel } from './test-support/kernels.ts';
import {
  alice,
  anyFq,
  anyFr,
  base64,
  bob,
  bytesOf,
  noteTo,
  officialScan,
  payloadsOf,
  recordedBlocks,
  walletOf,
} from './test-support/viewing.ts';
import { addressAt } from './viewing-key.ts';

const recordsOf = payloads =>
  concatBytes(...payloads.flatMap(payload => [payload.ephemeralKey, payload.encryptedNote.inner]));
const indicesWhere = (items, isMatch) => items.flatMap((item, index) => (isMatch(item, index) ? [index] : []));

const sealedRecord = (ephemeralKey, sharedSecret, plaintext = new Uint8Array(160)) =>
  concatBytes(ephemeralKey, seal(notePayloadKey(sharedSecret, ephemeralKey), 'note', plaintext));

/** Trial decryption as the specification has it, in BigInt arithmetic and with the libraries' ciphers. */
function twinOpens(ivk, record) {
  const ephemeralKey = record.subarray(0, 32);
  const point = decode(ephemeralKey);
  return (
    point &&
    open(notePayloadKey(encode(multiplyVariableTime(point, ivk)), ephemeralKey), 'note', record.subarray(32), 160)
  );
}

const [ours, theirs] = [alice, bob].map(({ key }) => addressAt(key, { account: 0 }));

describe.each(await withEachKernel(() => import('./trial-decrypt.ts')))(
  'trial decryption with the $kernel kernel',
  ({ trialDecrypt, trialDecryptSwaps }) => {
    it('agrees with its BigInt twin, for any key and any mix of records', () => {
      const drafts = fc.array(fc.tuple(fc.constantFrom('ours', 'ours', 'other', 'noise'), anyFq, bytesOf(160)), {
        minLength: 4,
        maxLength: 12,
      });
      const sample = Array.from({ length: 4 }, (_, i) => ['ours', BigInt(i), new Uint8Array(160).fill(255)]);
      fc.assert(
        fc.property(anyFr, drafts, (ivk, batch) => {
          const records = batch.map(([kind, r, plaintext]) => {
            if (kind === 'noise') return sealedRecord(fieldBytes(r), fieldBytes(r), plaintext);
            return sealedRecord(mapToGroup(r), multiply(mapToGroup(r), kind === 'ours' ? ivk : ivk + 1n), plaintext);
          });
          const expected = indicesWhere(records, record => twinOpens(ivk, record));
          // The kernel cannot tell a point from its negative, and ivk + 1 is the negative of one key only.
          fc.pre(2n * ivk + 1n !== Fr.ORDER);
          expect(trialDecrypt({ ivk }, concatBytes(...records))).toEqual(expected);
        }),
        { numRuns: 25, examples: [0n, 1n, 2n, Fr.ORDER - 1n].map(ivk => [ivk, sample]) },
      );
    });

    it('finds the notes that the official scanner finds, across several calls of the kernel', async () => {
      const payloads = Array.from({ length: 2 * BATCH + 3 }, (_, i) =>
        encryptNote(noteTo(i % 35 === 0 || i === BATCH - 1 ? ours : theirs, i + 1)),
      );
      const { notes } = await officialScan(alice.fvk, payloads);
      const expected = notes.map(note => Number(note.position ?? 0)).sort((a, b) => a - b);
      expect(expected).toHaveLength(13);
      expect(trialDecrypt(alice.key, recordsOf(payloads))).toEqual(expected);
    });

    it('finds a note between malformed ephemeral keys, and reports none of those', () => {
      const honest = recordsOf([encryptNote(noteTo(ours, 1))]);
      const secret = multiply(fieldBytes(8n), alice.key.ivk);
      // The first three are the basepoint, negated or unreduced, which the ladder alone would take for it.
      const keys = [
        Fq.ORDER - 8n,
        Fq.ORDER + 8n,
        2n * Fq.ORDER + 8n,
        1n,
        2n,
        Fq.ORDER - 1n,
        Fq.ORDER,
        Fq.sqrt(Fq.neg(1n)),
        2n ** 256n - 1n,
      ];
      const records = keys.flatMap(key => [
        sealedRecord(fieldBytes(key), secret),
        sealedRecord(fieldBytes(key), fieldBytes(0n)),
        honest,
      ]);
      expect(trialDecrypt(alice.key, concatBytes(...records))).toEqual(
        indicesWhere(records, record => record === honest),
      );
    });

    it('notices a change to any byte of a record', () => {
      const honest = recordsOf([encryptNote(noteTo(ours, 1))]);
      const damaged = Array.from(honest, (byte, at) => honest.with(at, byte ^ (1 << (at % 8))));
      expect(trialDecrypt(alice.key, concatBytes(...damaged, honest))).toEqual([honest.length]);
    });

    it('finds the swaps that were sealed under its key', () => {
      fc.assert(
        fc.property(fc.array(fc.tuple(fc.constantFrom(alice, bob), bytesOf(32), bytesOf(256))), swaps => {
          const records = swaps.flatMap(([{ key }, commitment, plaintext]) => [
            commitment,
            seal(swapPayloadKey(key, commitment), 'swap', plaintext),
          ]);
          expect(trialDecryptSwaps(alice.key, concatBytes(...records))).toEqual(
            indicesWhere(swaps, ([maker]) => maker === alice),
          );
        }),
      );
    });

    it('takes an empty batch, and refuses a ragged one', () => {
      expect(trialDecrypt(alice.key, new Uint8Array())).toEqual([]);
      expect(() => trialDecrypt(alice.key, new Uint8Array(209))).toThrow(/multiple of 208/);
      expect(() => trialDecryptSwaps(alice.key, new Uint8Array(208))).toThrow(/multiple of 304/);
    });

    it.skipIf(!haveVectors).each(recordedWallets())(
      "finds pcli's notes and swaps for the recorded chain's $name",
      async wallet => {
        const { key } = await walletOf(wallet.seedPhrase);
        const blocks = recordedBlocks();
        const notes = payloadsOf(blocks, 'note');
        const swaps = payloadsOf(blocks, 'swap');
        const isIn = (list, { inner }) => list.some(({ commitment }) => commitment === base64(inner));
        // pcli leaves out notes of no value, which are authentic all the same.
        const expected = indicesWhere(notes, payload => isIn(wallet.notes, payload.noteCommitment));
        expect(expected.length).toBeGreaterThan(10);
        expect(trialDecrypt(key, recordsOf(notes))).toEqual(expect.arrayContaining(expected));
        const swapRecords = concatBytes(...swaps.flatMap(payload => [payload.commitment.inner, payload.encryptedSwap]));
        expect(trialDecryptSwaps(key, swapRecords)).toEqual(
          indicesWhere(swaps, payload => isIn(wallet.swaps, payload.commitment)),
        );
      },
    );
  },
);
