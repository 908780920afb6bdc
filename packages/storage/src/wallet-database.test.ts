import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import { openDB } from 'idb';
import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { put, remove } from './table.ts';
import { DamagedDatabase, openWalletDatabase } from './wallet-database.ts';

const textTable = name => ({
  name,
  id: text => text.split('=')[0],
  encode: text => new TextEncoder().encode(text),
  decode: bytes => new TextDecoder().decode(bytes),
});
const [contacts, memos] = [textTable('contacts'), textTable('memos')];
const KEY = new Uint8Array(32).fill(7);

async function open(key = KEY, chainId = 'chain-1') {
  const database = await openWalletDatabase(key, chainId);
  onTestFinished(() => database.close());
  return database;
}

async function onDisk(version?) {
  const [{ name }] = await indexedDB.databases();
  const db = await openDB(name, version);
  onTestFinished(() => db.close());
  return db;
}

beforeEach(() => void (globalThis.indexedDB = new IDBFactory()));

it('reads back what was committed, less what was removed', async () => {
  const database = await open();
  await database.commit([put(contacts, 'a=1'), put(contacts, 'b=2'), put(memos, 'a=3')]);
  await database.commit([put(contacts, 'a=4'), remove(contacts, 'b')]);
  const reopened = await open();
  expect(await reopened.all(contacts)).toEqual(['a=4']);
  expect(await reopened.get(memos, 'a')).toBe('a=3');
  expect(await reopened.get(contacts, 'b')).toBeUndefined();
});

it('keeps each wallet and chain apart', async () => {
  await (await open()).commit([put(memos, 'a=1')]);
  expect(await (await open(KEY, 'chain-2')).all(memos)).toEqual([]);
  expect(await (await open(new Uint8Array(32))).all(memos)).toEqual([]);
});

it('puts no value, id, table name or chain id on disk', async () => {
  await (await open()).commit([put(contacts, 'landlord=rent for march')]);
  const db = await onDisk();
  const rows = await db.getAll('rows');
  expect(rows).toHaveLength(1);
  const everything = [db.name, ...rows.flatMap(row => [row.key, row.table, Buffer.from(row.sealed).toString()])];
  expect(everything.join()).not.toMatch(/landlord|rent for|contacts|chain-1/);
});

it.each([
  ['has a changed byte', (row, _other) => ({ ...row, sealed: row.sealed.with(20, row.sealed[20] ^ 1) })],
  ['was moved from another place', (row, other) => ({ ...row, sealed: other.sealed })],
])('reports a record that %s', async (_name, damage) => {
  const database = await open();
  await database.commit([put(memos, 'a=1'), put(memos, 'b=2')]);
  const db = await onDisk();
  const [first, second] = await db.getAll('rows');
  await db.put('rows', damage(first, second));
  await expect(database.all(memos)).rejects.toThrow(DamagedDatabase);
});

it('writes nothing of a commit that fails, and goes on with the next', async () => {
  const database = await open();
  const failed = database.commit([put(memos, 'a=1'), put(memos, `${'x'.repeat(300)}=2`)]);
  const next = database.commit([put(memos, 'c=3')]);
  await expect(failed).rejects.toThrow('at most 255 bytes');
  await next;
  expect(await database.all(memos)).toEqual(['c=3']);
});

it('tells another handle of a commit, and gives it only what changed', async () => {
  const [writer, reader] = [await open(), await open()];
  await writer.commit([put(memos, 'a=1'), put(memos, 'b=2')]);
  const { revision } = await reader.changesSince(0, [memos]);
  const told = vi.fn();
  reader.onCommit(told);
  await writer.commit([remove(memos, 'a'), put(contacts, 'c=3')]);
  await vi.waitFor(() => expect(told).toHaveBeenCalled());
  expect((await reader.changesSince(revision, [memos])).tables).toEqual(new Map([['memos', [{ id: 'a' }]]]));
});

it('refuses a database from a newer version and leaves it untouched', async () => {
  await (await open()).commit([put(memos, 'a=1')]);
  const newer = await onDisk(2);
  await expect(open()).rejects.toThrow('newer Gloam');
  expect(await newer.count('rows')).toBe(1);
});
