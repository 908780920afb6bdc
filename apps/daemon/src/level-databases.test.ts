import { randomBytes } from 'node:crypto';
import { jsonTable, openWalletDatabase, put, remove } from '@gloam/storage';
import { memoryDatabases } from '@gloam/storage/test-support/memory';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openStores } from './stores.ts';
import { newFolder } from './test-support/on-devnet.ts';

const TABLES = ['a', 'ab'].map(name => jsonTable(name, ({ id }) => id));
const anyWrite = fc
  .record({ table: fc.constantFrom(...TABLES), id: fc.constantFrom('1', '2', '3'), value: fc.option(fc.nat()) })
  .map(({ table, id, value }) => (value === null ? remove(table, id) : put(table, { id, value })));
const anyStep = fc.oneof({ weight: 6, arbitrary: fc.array(anyWrite) }, fc.constant('forget'));

it('holds the same rows and changes as the store in memory, also when it is opened again', async () => {
  const folder = newFolder();
  const read = async (database, since) => {
    const { version, tables } = await database.changesSince(since, TABLES);
    const rows = TABLES.map(({ name }) => (tables.get(name) ?? []).toSorted((a, b) => a.id.localeCompare(b.id)));
    return { version, found: [rows, await database.get(TABLES[0], '1')] };
  };
  const property = fc.asyncProperty(fc.array(anyStep, { maxLength: 14, size: 'max' }), async steps => {
    const key = randomBytes(32);
    let level = await openStores(folder);
    const both = await Promise.all(
      [level.stores.databases, memoryDatabases()].map(each => openWalletDatabase(each, key, 'chain')),
    );
    let last = [];
    for (const step of steps) {
      for (const database of both) await (step === 'forget' ? database.forgetChain() : database.commit(step));
      last = await Promise.all(both.map((database, at) => read(database, last[at]?.version)));
      expect(last[0].found).toEqual(last[1].found);
    }
    await level.close();
    level = await openStores(folder);
    expect((await read(await openWalletDatabase(level.stores.databases, key, 'chain'))).found).toEqual(
      (await read(both[1])).found,
    );
    await level.close();
  });
  await fc.assert(property, { numRuns: 25, endOnFailure: true });
});
