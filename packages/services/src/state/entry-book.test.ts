import { writeNumbersFor } from '@gloam/protocol';
import { holdingsOf } from '@gloam/protocol/portfolio';
import { assetCatalog } from '@gloam/protocol/registry';
import { put, remove, tables } from '@gloam/storage';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { onRecordedChain } from '../test-support/recorded.ts';
import { all } from '../test-support/services.ts';
import { createEntryBook } from './entry-book.ts';

describe.skipIf(!haveVectors)('what is stored for the screens', () => {
  const chain = onRecordedChain('trader');
  /** As another thread's, which has read nothing yet. */
  const newBook = (change = records => records) => {
    const { database, wallet } = chain.trader;
    return createEntryBook(database, wallet.viewingKey, () => wallet.records().then(change));
  };
  const plain = ({ entries }) => JSON.parse(JSON.stringify(Object.fromEntries(entries)));
  const textsOf = ({ entries }) => [...entries.values()].map(({ entry }) => entry?.text).join('\n');

  it('is whole for the next thread with no wording at all, also if the first was cut short', async () => {
    const cutShort = newBook();
    expect(await cutShort.catchUp(1)).toMatchObject({ isWhole: false });
    await cutShort.store();
    const next = newBook();
    const worded = plain(await next.catchUp(Infinity));
    await next.store();

    const read = await newBook().catchUp(0);
    expect([read.isWhole, plain(read)]).toEqual([true, worded]);
    expect(Object.keys(worded).sort()).toEqual([...(await chain.trader.wallet.transactions()).keys()].sort());
  });

  it('is worded again when names or the way of writing numbers change', async () => {
    const stored = textsOf(await newBook().catchUp(0));
    const unnamed = records => ({ ...records, assets: assetCatalog({ labels: [] }), stake: undefined });
    expect(stored).toMatch(/ gm\b/);
    expect(textsOf(await newBook(unnamed).catchUp(Infinity))).not.toMatch(/ gm\b|legated .* "/);

    writeNumbersFor('de');
    onTestFinished(() => writeNumbersFor(undefined));
    expect(stored).not.toMatch(/\d,\d+ UM/);
    expect(textsOf(await newBook().catchUp(Infinity))).toMatch(/\d,\d+ UM/);
  });

  it('loses a transaction that sync takes back', async () => {
    const { database } = chain.trader;
    const [info] = await database.all(tables.transactions);
    const book = newBook();
    await database.commit([remove(tables.transactions, tables.idOf(info.id))]);
    await book.catchUp(0).then(book.store);
    expect((await newBook().catchUp(0)).entries.has(tables.idOf(info.id))).toBe(false);
    await database.commit([put(tables.transactions, info)]);
    expect((await book.catchUp(Infinity)).entries.has(tables.idOf(info.id))).toBe(true);
  });

  it("has the notes' sums as balances, which count only at their own height", async () => {
    const { database, wallet, view } = chain.trader;
    const stored = await database.get(tables.balances);
    expect(stored.holdings).toHaveLength(holdingsOf((await wallet.records()).notes.values()).length);
    const fromStored = await all(view.balances({}));
    await database.commit([put(tables.balances, { ...stored, holdings: [] })]);
    expect(await all(view.balances({}))).toEqual([]);
    await database.commit([put(tables.balances, { height: stored.height - 1, holdings: [] })]);
    expect(await all(view.balances({}))).toEqual(fromStored);
  });

  it('starts again with a rescan', async () => {
    const book = newBook();
    expect((await book.catchUp(0)).entries.size).toBeGreaterThan(0);
    await chain.trader.database.forgetChain();
    expect((await book.catchUp(0)).entries.size).toBe(0);
  });
});
