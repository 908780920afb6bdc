import {
  addressAt,
  assetIdOf,
  encryptNote,
  fullViewingKeyOf,
  parseViewingKey,
  type ViewingKey,
} from '@gloam/crypto-wasm';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import {
  Note,
  type NotePayload,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Case, Timing } from './harness.ts';
import type { Batch, Scanned } from './trial-decrypt.page.ts';

/** A measurement is the time for this many notes. */
const NOTES = 4000;
const WARM_UP_NOTES = 500;

const OUR_PHRASE = `${'abandon '.repeat(11)}about`;
const OTHER_PHRASE = `${'zoo '.repeat(11)}wrong`;

/** A note with its own seed, and so its own ephemeral key. */
const payloadFor = (key: ViewingKey, serial: number): NotePayload =>
  encryptNote(
    new Note({
      address: addressAt(key, { account: serial }),
      value: { amount: { lo: BigInt(serial + 1) }, assetId: { inner: assetIdOf('upenumbra') } },
      rseed: new Uint8Array(sha256(utf8ToBytes(`note ${serial}`))),
    }),
  );

const batchOf = (payloads: NotePayload[]): Batch => ({
  records: concatBytes(...payloads.flatMap(({ ephemeralKey, encryptedNote }) => [ephemeralKey, encryptedNote!.inner])),
  block: new CompactBlock({
    blockRoot: { inner: new Uint8Array(32) },
    statePayloads: payloads.map(note => ({
      source: { source: { case: 'genesis', value: {} } },
      statePayload: { case: 'note', value: { note } },
    })),
  }).toBinary(),
});

const trialDecrypt: Case = {
  keys: ['trialDecrypt'],
  portableKeys: ['trialDecrypt'],

  async run({ withPage, compare }) {
    const fullViewingKey = await fullViewingKeyOf(OUR_PHRASE);
    const other = parseViewingKey(await fullViewingKeyOf(OTHER_PHRASE));
    const payloads = Array.from({ length: WARM_UP_NOTES + NOTES }, (_, serial) => payloadFor(other, serial));
    const warmUp = batchOf([...payloads.slice(NOTES), payloadFor(parseViewingKey(fullViewingKey), 0)]);
    const measured = batchOf(payloads.slice(0, NOTES));

    return withPage(async page => {
      async function scan(side: keyof Timing, batch: Batch, expected: number): Promise<number> {
        const { ms, found } = await page.call<Scanned>(side, fullViewingKey.toBinary(), batch);
        if (found !== expected) throw new Error(`In trialDecrypt, ${side} found ${found} notes and not ${expected}.`);
        return ms;
      }
      // The warm-up holds one note of ours, to show that each side does decrypt.
      await scan('ours', warmUp, 1);
      await scan('peer', warmUp, 1);
      return {
        trialDecrypt: await compare('trialDecrypt', {
          ours: () => scan('ours', measured, 0),
          peer: () => scan('peer', measured, 0),
        }),
      };
    });
  },
};

export default trialDecrypt;
