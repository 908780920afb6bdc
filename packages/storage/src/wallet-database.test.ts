import 'fake-indexeddb/auto';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { sendLogTo } from '@gloam/protocol';
import { IDBFactory } from 'fake-indexeddb';
import { deleteDB, openDB } from 'idb';
import { assert, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { indexedDatabases } from './indexed-db/databases.ts';
import { payments } from './payment-table.ts';
import { put, remove } from './table.ts';
import { birthday } from './tables.ts';
import { DamagedDatabase, openWalletDatabase } from './wallet-database.ts';

const textTable = name => ({
  name,
  id: text => text.split('=')[0],
  encode: text => new TextEncoder().encode(text),
  decode: bytes => new TextDecoder().decode(bytes),
});
const contacts = textTable('contacts');
const memos = textTable('memos');
const KEY = new Uint8Array(32).fill(7);

async function open(key = KEY, chainId = 'chain-1') {
  const database = await openWalletDatabase(indexedDatabases, key, chainId);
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

const DAMAGE = {
  'a changed byte': (db, row) => db.put('rows', { ...row, sealed: row.sealed.with(20, row.sealed[20] ^ 1) }),
  'a row moved from another place': (db, row, other) => db.put('rows', { ...row, sealed: other.sealed }),
  'a row of another shape': (db, row) => db.put('rows', { ...row, sealed: 'text' }),
  'a row that fell out of its index': (db, row) => db.put('rows', { key: row.key }),
  'a lost row': (db, row) => db.delete('rows', row.key),
  'a lost head': db => db.clear('meta'),
  'a head of another shape': db => db.put('meta', 7, 'head'),
};

it.each(Object.keys(DAMAGE))('starts again after %s, and keeps what the chain cannot give back', async kind => {
  const database = await open();
  const other = await open();
  await database.commit([put(memos, 'a=1'), put(memos, 'b=2')]);
  const db = await onDisk();
  const rows = await db.getAll('rows');
  await database.commit([put(birthday, 5n), put(contacts, 'c=3')]);
  const { version } = await other.changesSince(undefined, [memos]);
  await DAMAGE[kind](db, ...rows);

  await expect(database.all(memos)).rejects.toThrow(DamagedDatabase);
  expect([await other.all(memos), await other.all(contacts), await other.all(birthday)]).toEqual([[], [], [5n]]);
  // A writer that had read the old rows must not build on rows that are gone.
  await expect(other.commit([put(memos, 'd=4')], version)).rejects.toThrow(DamagedDatabase);
  await other.commit([put(memos, 'e=5')], { generation: await other.generation() });
  expect((await other.changesSince(version, [memos])).tables.get('memos')).toMatchObject([{ id: 'e' }]);
});

it('forgets the chain in one write, which keeps the payments', async () => {
  const database = await open();
  const record = { id: 'a', intent: { kind: 'fixed' }, since: 0, transactions: [], isDismissed: false };
  await database.commit([put(memos, 'a=1'), put(birthday, 5n), put(payments, record)]);
  const contents = () => Promise.all([memos, birthday, payments].map(table => database.all(table)));

  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(() => assert.fail('The disk is full.'));
  await expect(database.forgetChain()).rejects.toThrow('The disk is full.');
  expect(await contents()).toEqual([['a=1'], [5n], [record]]);
  vi.spyOn(IDBIndex.prototype, 'getAll').mockImplementationOnce(() => assert.fail('A read failed.'));
  await expect(database.forgetChain()).rejects.toThrow('A read failed.');
  expect(await contents()).toEqual([['a=1'], [5n], [record]]);
  await database.forgetChain();
  expect(await contents()).toEqual([[], [], [record]]);
});

it('reads a broadcast of format 1 as a record that has been sent', () => {
  const spend = { case: 'spend', value: { body: { nullifier: { inner: Uint8Array.of(7) } } } };
  const transaction = new Transaction({ body: { actions: [{ action: spend }] } });
  const row = Buffer.from(JSON.stringify(['ab', Buffer.from(transaction.toBinary()).toString('hex'), '12', 34]));
  expect(payments.decode(row)).toMatchObject({
    id: 'ab',
    transactions: [{ key: 'ab', id: 'ab', stage: 'sent', time: 34, nullifiers: ['07'], transaction }],
  });
});

it('notices that the one row of a table is gone, and drops a kept row that is itself damaged', async () => {
  const database = await open();
  const db = await onDisk();
  for (const damage of [DAMAGE['a lost row'], DAMAGE['a changed byte']]) {
    await database.commit([put(birthday, 5n)]);
    await damage(db, ...(await db.getAll('rows')));
    await expect(database.get(birthday)).rejects.toThrow(DamagedDatabase);
    expect(await database.get(birthday)).toBeUndefined();
  }
});

it('logs that it found the database damaged', async () => {
  const log = [];
  sendLogTo(({ description }) => log.push(description));
  onTestFinished(() => sendLogTo(undefined));
  const database = await open();
  await database.commit([put(memos, 'a=1')]);
  await (await onDisk()).clear('rows');
  await expect(database.all(memos)).rejects.toThrow(DamagedDatabase);
  expect(await database.all(memos)).toEqual([]);
  expect(log).toEqual(["A wallet's database was damaged, and was emptied for sync to rebuild"]);
});

it('goes on in a new generation when the database is deleted under it, or has lost its stores', async () => {
  const database = await open();
  const generation = await database.generation();
  const [{ name }] = await indexedDB.databases();
  await deleteDB(name);
  (await openDB(name, 1)).close();
  await expect(database.commit([put(memos, 'a=1')], { generation })).rejects.toThrow(DamagedDatabase);
  await database.commit([put(memos, 'b=2')]);
  expect(await database.all(memos)).toEqual(['b=2']);
});

it.each([1, 2, 3])('writes nothing of a commit whose write number %i the browser refuses', async refused => {
  const database = await open();
  await database.commit([put(memos, 'a=1')]);
  const original = IDBObjectStore.prototype.put;
  let writes = 0;
  const spy = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (...args) {
    if (++writes === refused) throw new DOMException('The disk is full.', 'QuotaExceededError');
    return original.apply(this, args);
  });
  await expect(database.commit([put(memos, 'a=2'), put(memos, 'b=3')])).rejects.toThrow('The disk is full.');
  spy.mockRestore();
  expect(await database.all(memos)).toEqual(['a=1']);
});

it('leaves nothing of a migration that is interrupted, and runs it again', async () => {
  vi.spyOn(IDBObjectStore.prototype, 'createIndex').mockImplementationOnce(function () {
    queueMicrotask(() => this.transaction.abort());
  });
  await expect(open()).rejects.toThrow('aborted');
  expect((await indexedDB.databases()).filter(({ version }) => version > 0)).toEqual([]);
  const database = await open();
  await database.commit([put(memos, 'a=1')]);
  expect(await database.all(memos)).toEqual(['a=1']);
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
  const writer = await open();
  const reader = await open();
  await writer.commit([put(memos, 'a=1'), put(memos, 'b=2')]);
  const { version } = await reader.changesSince(undefined, [memos]);
  const told = vi.fn();
  reader.onCommit(told);
  await writer.commit([remove(memos, 'a'), put(contacts, 'c=3')]);
  await vi.waitFor(() => expect(told).toHaveBeenCalled());
  expect((await reader.changesSince(version, [memos])).tables).toEqual(new Map([['memos', [{ id: 'a' }]]]));
});

it('refuses a database from a newer version and leaves it untouched', async () => {
  const database = await open();
  await database.commit([put(memos, 'a=1')]);
  const newer = await onDisk(4);
  // To this version, the newer format would look like damage.
  await newer.clear('meta');
  const rows = await newer.getAll('rows');
  for (const use of [open, () => database.all(memos), () => database.commit([put(memos, 'b=2')])]) {
    await expect(use()).rejects.toThrow('newer Gloam');
  }
  expect([await newer.getAll('rows'), await newer.count('meta')]).toEqual([rows, 0]);
});
