import { GloamError } from '@gloam/protocol/errors';
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { type DBSchema, deleteDB, type IDBPDatabase, openDB } from 'idb';
import { type Bytes, importSealingKey, seal, unseal } from './seal.ts';
import { ONLY, type Table, type Write } from './table.ts';

const FORMAT_VERSION = 1;

/** What is on disk. `key` and `table` are keyed hashes; `revision` counts commits. */
interface Row {
  key: string;
  table: string;
  revision: number;
  sealed: Bytes;
}

interface Schema extends DBSchema {
  rows: { key: string; value: Row; indexes: { changes: [table: string, revision: number] } };
  meta: { key: 'revision'; value: number };
}

/** What commits after some revision did: by table name, each id with its bytes, or with none if it was removed. */
export interface Changes {
  revision: number;
  tables: Map<string, { id: string; bytes?: Uint8Array }[]>;
}

/** One wallet's data on one chain. Any number of threads may hold it open. */
export interface WalletDatabase {
  get<T>(table: Table<T>, id?: string): Promise<T | undefined>;
  /** Every record of the table, oldest write first. */
  all<T>(table: Table<T>): Promise<T[]>;
  /** Applies every write or none. Commits on one handle land in the order of the calls. */
  commit(writes: readonly Write[]): Promise<void>;
  /** A consistent view of all that has changed in these tables since `revision`; 0 gives everything. */
  changesSince(revision: number, tables: readonly { name: string }[]): Promise<Changes>;
  /** Calls back after each commit by any thread. Returns a function that stops it. */
  onCommit(listener: () => void): () => void;
  close(): void;
}

export class DamagedDatabase extends GloamError {
  constructor() {
    super('data_loss', "A record in this wallet's database is damaged. The phrase and the funds are not affected.");
  }
}

// A row's plaintext: 1 if it holds a value and 0 if it marks a removal, the id's length, the id, the value.
function encodeEntry({ id, bytes }: Write): Uint8Array {
  const idBytes = utf8ToBytes(id);
  if (idBytes.length > 255) throw new RangeError('A record id is at most 255 bytes.');
  return concatBytes(Uint8Array.of(bytes ? 1 : 0, idBytes.length), idBytes, bytes ?? new Uint8Array());
}

function decodeEntry(entry: Uint8Array): { id: string; bytes?: Uint8Array } {
  const end = 2 + (entry[1] ?? 0);
  return { id: new TextDecoder().decode(entry.subarray(2, end)), bytes: entry[0] ? entry.subarray(end) : undefined };
}

async function openVersioned(name: string): Promise<IDBPDatabase<Schema>> {
  try {
    const db = await openDB<Schema>(name, FORMAT_VERSION, {
      upgrade(fresh) {
        fresh.createObjectStore('rows', { keyPath: 'key' }).createIndex('changes', ['table', 'revision']);
        fresh.createObjectStore('meta');
      },
      blocking: () => db.close(),
    });
    return db;
  } catch (cause) {
    if ((cause as DOMException).name !== 'VersionError') throw cause;
    throw new GloamError('failed_precondition', 'This wallet was saved by a newer Gloam. Update Gloam to open it.');
  }
}

function secretsOf(key: Uint8Array, chainId: string) {
  const derive = (purpose: string): Uint8Array =>
    hkdf(sha256, key, utf8ToBytes(chainId), utf8ToBytes(`gloam database ${purpose}`), 32);
  const blindingKey = derive('blinding');
  const blind = (...parts: string[]): string =>
    bytesToHex(hmac(sha256, blindingKey, utf8ToBytes(JSON.stringify(parts))).subarray(0, 16));
  return { name: `gloam-${blind()}`, blind, sealing: derive('sealing') };
}

/** Deletes all that is stored for this wallet and chain. Stop the engine first, or it makes the database anew. */
export const deleteWalletDatabase = (key: Uint8Array, chainId: string): Promise<void> =>
  deleteDB(secretsOf(key, chainId).name);

/** Opens or creates the database that `key` (32 bytes, one for each wallet) and the chain select. */
export async function openWalletDatabase(key: Uint8Array, chainId: string): Promise<WalletDatabase> {
  const { name, blind, sealing } = secretsOf(key, chainId);
  const [db, sealingKey] = await Promise.all([openVersioned(name), importSealingKey(sealing)]);
  const placeOf = (row: Pick<Row, 'table' | 'key'>): string => `${name}/${row.table}/${row.key}`;

  const listeners = new Set<() => void>();
  const notify = (): void => listeners.forEach(listener => listener());
  const otherThreads = new BroadcastChannel(name);
  otherThreads.onmessage = notify;

  async function open(row: Row): Promise<{ id: string; bytes?: Uint8Array }> {
    const entry = await unseal(sealingKey, placeOf(row), row.sealed);
    if (!entry) throw new DamagedDatabase();
    return decodeEntry(entry);
  }

  async function write(writes: readonly Write[]): Promise<void> {
    const rows = await Promise.all(
      writes.map(async entry => {
        const place = { table: blind(entry.table), key: blind(entry.table, entry.id) };
        return { ...place, sealed: await seal(sealingKey, placeOf(place), encodeEntry(entry)) };
      }),
    );
    const transaction = db.transaction(['rows', 'meta'], 'readwrite');
    const apply = async (): Promise<void> => {
      const revision = ((await transaction.objectStore('meta').get('revision')) ?? 0) + 1;
      await Promise.all([
        transaction.objectStore('meta').put(revision, 'revision'),
        ...rows.map(row => transaction.objectStore('rows').put({ ...row, revision })),
      ]);
    };
    await Promise.all([apply(), transaction.done]);
    otherThreads.postMessage(null);
    notify();
  }

  async function changesSince(since: number, tables: readonly { name: string }[]): Promise<Changes> {
    const transaction = db.transaction(['rows', 'meta']);
    const index = transaction.objectStore('rows').index('changes');
    const [revision = 0, ...rows] = await Promise.all([
      transaction.objectStore('meta').get('revision'),
      ...tables.map(({ name }) => index.getAll(IDBKeyRange.bound([blind(name), since + 1], [blind(name), Infinity]))),
    ]);
    const opened = tables.map(async ({ name }, i) => [name, await Promise.all((rows[i] ?? []).map(open))] as const);
    return { revision, tables: new Map(await Promise.all(opened)) };
  }

  let lastCommit: Promise<unknown> = Promise.resolve();
  return {
    async get(table, id = ONLY) {
      const row = await db.get('rows', blind(table.name, id));
      const bytes = row && (await open(row)).bytes;
      return bytes && table.decode(bytes);
    },
    async all(table) {
      const { tables } = await changesSince(0, [table]);
      return (tables.get(table.name) ?? []).flatMap(({ bytes }) => (bytes ? [table.decode(bytes)] : []));
    },
    commit(writes) {
      const committed = lastCommit.then(() => write(writes));
      lastCommit = committed.catch(() => undefined);
      return committed;
    },
    changesSince,
    onCommit(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close() {
      otherThreads.close();
      db.close();
    },
  };
}
