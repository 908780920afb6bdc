import { NotePayload } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedWallets } from '../../../test-support/vectors.ts';
import { addressParts, joinAddress } from './address.ts';
import { integerOf } from './amount-bytes.ts';
import { open, seal } from './cipher.ts';
import { fieldBytes } from './fields.ts';
import { decryptNote, encryptNote, incomingPayloadKey, noteCommitment, nullifierOf } from './note.ts';
import {
  alice,
  base64,
  bob,
  noteTo,
  officialScan,
  payloadsOf,
  recordedBlocks,
  walletOf,
} from './test-support/viewing.ts';
import { addressAt, addressIndexOf, transparentAddress } from './viewing-key.ts';

const home = addressAt(alice.key, { account: 0 });
const transparent = transparentAddress(alice.key).address;
const withClueKey = (address, clueKey) => joinAddress({ ...addressParts(address), clueKey });

/** An honest payload, with its plaintext edited and sealed again for `ephemeralKey`. */
function forged(amount, edit, ephemeralKey) {
  const payload = encryptNote(noteTo(home, amount));
  const plaintext = open(incomingPayloadKey(alice.key, payload.ephemeralKey), 'note', payload.encryptedNote.inner, 160);
  edit(plaintext);
  payload.ephemeralKey = ephemeralKey ?? payload.ephemeralKey;
  payload.encryptedNote.inner = seal(incomingPayloadKey(alice.key, payload.ephemeralKey), 'note', plaintext);
  return payload;
}

describe('a note', () => {
  it.each([
    ['to an account', true, () => encryptNote(noteTo(home, 1))],
    ['of the largest amount', true, () => encryptNote(noteTo(home, 2n ** 128n - 1n))],
    [
      'to a one-time address',
      true,
      () => encryptNote(noteTo(addressAt(alice.key, { account: 7, randomizer: new Uint8Array(12).fill(9) }), 2)),
    ],
    ['to the transparent address', true, () => encryptNote(noteTo(transparent, 3))],
    [
      "to the transparent address with account 0's clue key",
      true,
      () => encryptNote(noteTo(withClueKey(transparent, addressParts(home).clueKey), 4)),
    ],
    [
      'to the transparent address with another clue key',
      false,
      () => encryptNote(noteTo(withClueKey(transparent, fieldBytes(8n)), 5)),
    ],
    ['to an account with another clue key', false, () => encryptNote(noteTo(withClueKey(home, fieldBytes(0n)), 6))],
    ['to another wallet', false, () => encryptNote(noteTo(addressAt(bob.key, { account: 0 }), 7))],
    ['of no value', false, () => encryptNote(noteTo(home, 0))],
    ['that claims more than it commits to', false, () => forged(8, plaintext => plaintext[90]++)],
    ['whose asset id is out of range', false, () => forged(9, plaintext => plaintext.fill(255, 96, 128))],
    ['whose address is noise', false, () => forged(10, plaintext => plaintext.fill(255, 0, 80))],
    ['under an ephemeral key that its seed does not give', false, () => forged(11, () => {}, fieldBytes(8n))],
    ['under the identity as its ephemeral key', false, () => forged(12, () => {}, fieldBytes(0n))],
  ])('%s is found exactly if the official scanner finds it (%s)', async (_, isFound, makePayload) => {
    const payload = makePayload();
    const { notes } = await officialScan(alice.fvk, [payload]);
    const note = decryptNote(alice.key, payload);
    expect(notes).toHaveLength(isFound ? 1 : 0);
    expect(note?.toJson()).toEqual(notes[0]?.note);
    if (note) expect(base64(nullifierOf(alice.key, 0, noteCommitment(note)))).toBe(notes[0].nullifier.inner);
  });

  it('is not found in a payload with missing or short parts', () => {
    const honest = encryptNote(noteTo(home, 1));
    const faults = [
      { noteCommitment: undefined },
      { encryptedNote: undefined },
      { encryptedNote: { inner: honest.encryptedNote.inner.slice(1) } },
      { ephemeralKey: honest.ephemeralKey.slice(1) },
      { ephemeralKey: fieldBytes(2n) },
    ];
    for (const fault of faults)
      expect(decryptNote(alice.key, new NotePayload({ ...honest, ...fault }))).toBeUndefined();
  });

  it('cannot be made with a short seed, or for a key that is off the curve', () => {
    expect(() => noteCommitment(Object.assign(noteTo(home, 1), { rseed: new Uint8Array(31) }))).toThrow(/32 bytes/);
    const offCurve = joinAddress({ ...addressParts(home), transmissionKey: fieldBytes(2n) });
    expect(() => encryptNote(noteTo(offCurve, 1))).toThrow(/transmission key/);
  });
});

describe.skipIf(!haveVectors)('the recorded chain', () => {
  it.each(recordedWallets())("holds pcli's notes for $name, with their nullifiers", async ({ seedPhrase, notes }) => {
    const { key } = await walletOf(seedPhrase);
    const payloads = payloadsOf(recordedBlocks(), 'note');
    const published = new Set(payloads.map(payload => base64(payload.noteCommitment.inner)));
    const found = payloads.flatMap(payload => {
      const note = decryptNote(key, payload);
      if (!note) return [];
      expect(encryptNote(note).equals(payload)).toBe(true);
      const { account } = addressIndexOf(key, note.address);
      return [
        [base64(noteCommitment(note)), account, base64(note.value.assetId.inner), String(integerOf(note.value.amount))],
      ];
    });
    const expected = notes
      .filter(note => published.has(note.commitment))
      .map(note => [note.commitment, note.account, note.assetId, note.amount]);
    expect(expected.length).toBeGreaterThan(10);
    expect(found.sort()).toEqual(expected.sort());
    for (const { position, commitment, nullifier } of notes) {
      expect(base64(nullifierOf(key, BigInt(position), Buffer.from(commitment, 'base64')))).toBe(nullifier);
    }
  });
});
