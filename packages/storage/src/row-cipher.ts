// Encrypts records into rows. Table names and ids become keyed hashes, so a row reveals nothing without the key.
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import type { SealedRow } from './stores.ts';
import { importSealingKey, seal, unseal } from './seal.ts';
import type { Write } from './table.ts';

/** A record's id with its bytes, or with none if it was removed. */
export type Entry = Omit<Write, 'table'>;

export interface RowCipher {
  /** The database's name. */
  name: string;
  blind: (...parts: string[]) => string;
  sealRow: (write: Write) => Promise<Omit<SealedRow, 'revision'>>;
  /** Undefined if the row is damaged. */
  openRow: (row: SealedRow) => Promise<Entry | undefined>;
}

// A row's plaintext: 1 if it holds a value and 0 if it marks a removal, the id's length, the id, the value.
function encodeEntry({ id, bytes }: Entry): Uint8Array {
  const idBytes = utf8ToBytes(id);
  if (idBytes.length > 255) throw new RangeError('A record id is at most 255 bytes.');
  return concatBytes(Uint8Array.of(bytes ? 1 : 0, idBytes.length), idBytes, bytes ?? new Uint8Array());
}

function decodeEntry(entry: Uint8Array): Entry {
  const end = 2 + (entry[1] ?? 0);
  return { id: new TextDecoder().decode(entry.subarray(2, end)), bytes: entry[0] ? entry.subarray(end) : undefined };
}

export function createRowCipher(key: Uint8Array, chainId: string): RowCipher {
  const derive = (purpose: string): Uint8Array =>
    hkdf(sha256, key, utf8ToBytes(chainId), utf8ToBytes(`gloam database ${purpose}`), 32);
  const blindingKey = derive('blinding');
  const sealingKey = importSealingKey(derive('sealing'));
  const blind = (...parts: string[]): string =>
    bytesToHex(hmac(sha256, blindingKey, utf8ToBytes(JSON.stringify(parts))).subarray(0, 16));
  const name = `gloam-${blind()}`;
  const placeOf = (row: Pick<SealedRow, 'table' | 'key'>): string => `${name}/${row.table}/${row.key}`;
  return {
    name,
    blind,
    async sealRow(write) {
      const place = { table: blind(write.table), key: blind(write.table, write.id) };
      return { ...place, sealed: await seal(await sealingKey, placeOf(place), encodeEntry(write)) };
    },
    async openRow(row) {
      const entry = await unseal(await sealingKey, placeOf(row), row.sealed);
      return entry && decodeEntry(entry);
    },
  };
}
