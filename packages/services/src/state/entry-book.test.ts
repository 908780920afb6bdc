import { assetKey, writeNumbersFor } from '@gloam/protocol';
import { holdingsOf } from '@gloam/protocol/portfolio';
import { assetCatalog } from '@gloam/protocol/registry';
import { jsonTable, put, remove, tables } from '@gloam/storage';
import { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { historyReaderOf } from '../test-support/history.ts';
import { onRecordedChain } from '../test-support/recorded.ts';
import { all } from '../test-support/services.ts';
import { createEntryBook } from './entry-book.ts';
import { walletWith } from './wallet.ts';

describe.skipIf(!haveVectors)('what is stored for the screens', () => {
  const chain = onRecordedChain('trader');
  /** As another thread's, which has read nothing yet. */
  const newBook = (change = records => records) => {
    const { database, wallet } = chain.trader;
    return createEntryBook(database, wallet.viewingKey, () => wallet.records().then(change));
  };
  const plain = ({ entries }) => JSON.parse(JSON.stringify(Object.fromEntries(entries)));
  const textsOf = entries => entries.map(({ text }) => text).join('\n');
  /** Reads history as a screen that has just opened, from records that `change` alters. */
  const newReader = (change = records => records) => {
    const { wallet } = chain.trader;
    return historyReaderOf(
      walletWith(wallet, { entries: newBook(change), records: () => wallet.records().then(change) }),
    );
  };

  it('is rebuilt from the transactions if an earlier release stored sentences, which are then discarded', async () => {
    const { database } = chain.trader;
    const pages = jsonTable('entries', ({ index }) => String(index));
    const upTo = jsonTable('entriesUpTo');
    const { version } = await database.changesSince(undefined, []);
    const items = (await database.all(tables.transactions)).map(info => {
      const id = tables.idOf(info.id);
      const height = Number(info.height);
      const lists = { changes: [], fees: [], recipients: [] };
      const entry = { key: id, transactionId: id, height, kind: 'sent', text: 'An old sentence', ...lists };
      return { id, height, entry, answers: { style: '1 1234567.8' } };
    });
    await database.commit([put(pages, { index: 0, items }), put(upTo, version)]);

    const texts = textsOf(await newReader()());
    expect(texts).toContain('Sent 12.5 gm and 3 gn');
    expect(texts).not.toContain('An old sentence');

    const book = newBook();
    expect(await book.catchUp(0)).toEqual({ entries: new Map(), isComplete: false });
    await book.store();
    expect(await database.all(pages)).toEqual([{ index: 0, items: [] }]);
    expect(await database.get(upTo)).toEqual({ generation: version.generation, revision: 0 });
  });

  it('is complete for the next thread with nothing to build, also if the first was cut short', async () => {
    const cutShort = newBook();
    expect(await cutShort.catchUp(1)).toMatchObject({ isComplete: false });
    await cutShort.store();
    const next = newBook();
    const built = plain(await next.catchUp(Infinity));
    await next.store();

    const read = await newBook().catchUp(0);
    expect([read.isComplete, plain(read)]).toEqual([true, built]);
    expect(Object.keys(built).sort()).toEqual([...(await chain.trader.wallet.transactions()).keys()].sort());
  });

  it('does not depend on names or on the way of writing numbers, though its sentences do', async () => {
    const stored = plain(await newBook().catchUp(0));
    const texts = textsOf(await newReader()());
    const unnamed = records => ({ ...records, assets: assetCatalog({ labels: [] }), stake: undefined });
    expect(texts).toMatch(/ gm\b/);
    expect(texts).toMatch(/legated .* “/);
    expect(textsOf(await newReader(unnamed)())).not.toMatch(/ gm\b|legated .* “/);

    writeNumbersFor('de');
    onTestFinished(() => writeNumbersFor(undefined));
    expect(texts).not.toMatch(/\d,\d+ UM/);
    expect(textsOf(await newReader()())).toMatch(/\d,\d+ UM/);

    expect(await newBook(unnamed).catchUp(0)).toMatchObject({ isComplete: true });
    expect(JSON.stringify(stored)).not.toMatch(/\b(UM|gm|First validator)\b/);
  });

  it('shows an asset or a validator under its new name on a screen that is already open', async () => {
    const { assets, stake } = await chain.trader.wallet.records();
    let names = { assets, stake };
    const read = newReader(records => ({ ...records, ...names }));
    const before = await read();
    expect(await read()).toBe(before);

    const validators = stake.validators.map(info => info.clone());
    validators.find(({ validator }) => validator.name === 'First validator').validator.name = 'Renamed';
    names = { ...names, stake: { ...stake, validators } };
    expect(textsOf(await read())).toContain('Delegated 1000 UM to “Renamed”');

    const nala = assets.all.find(({ base }) => base === 'nala');
    const labels = [{ id: assetKey(nala.penumbraAssetId), name: { symbol: 'LION', decimals: 1 }, isHidden: false }];
    names = { ...names, assets: assetCatalog({ labels }, ['nala']) };
    expect(textsOf(await read())).toContain('Started with 0.7 LION at genesis');
  });

  it("joins a claim to its swap once the swap's transaction is known", async () => {
    const unsourced = new Map();
    for (const [id, swap] of (await chain.trader.wallet.records()).swaps) {
      unsourced.set(id, new SwapRecord({ ...swap, source: { source: { case: 'transaction', value: {} } } }));
    }
    let override = { swaps: unsourced };
    const read = newReader(records => ({ ...records, ...override }));
    expect(textsOf(await read())).toContain('Claimed 61.323229 gn from a swap');

    override = {};
    const entries = await read();
    expect(textsOf(entries)).not.toContain('from a swap');
    expect(entries).toEqual(await newReader()());
  });

  it("describes a closed position once its opening's transaction arrives", async () => {
    const { database } = chain.trader;
    const transactions = await database.all(tables.transactions);
    const aboutPositions = transactions.filter(({ transaction }) =>
      transaction.body.actions.some(({ action }) => action.case.startsWith('position')),
    );
    const opening = aboutPositions.find(({ height }) => height === 569n);
    const later = aboutPositions.filter(info => info !== opening);
    const book = newBook();
    await database.commit(aboutPositions.map(({ id }) => remove(tables.transactions, tables.idOf(id))));
    await book.catchUp(0).then(book.store);

    await database.commit(later.map(info => put(tables.transactions, info)));
    const withoutOpening = newBook();
    await withoutOpening.catchUp(Infinity).then(withoutOpening.store);
    const read = newReader();
    expect(textsOf(await read())).toContain('Closed 1 position');

    await database.commit([put(tables.transactions, opening)]);
    expect(textsOf(await read())).toContain('Closed the position to sell 100 gm at 1.95 UM, fee 0.25%');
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
