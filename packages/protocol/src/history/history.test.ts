import { historyReaderOf } from '@gloam/services/test-support/history';
import { onRecordedChain } from '@gloam/services/test-support/recorded';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { fromAmount } from '../amount.ts';
import { assetKey, isReceipt, unitOf } from '../assets.ts';
import { list, netOf } from '../values.ts';
import { sleep } from '../waiting.ts';
import { toCsv } from './csv.ts';
import { flowsIn } from './flows.ts';
import { filter, search } from './search.ts';

describe.skipIf(!haveVectors)('history on the recorded chain', () => {
  const chain = onRecordedChain('trader', 'earner');

  it("makes a swap and its claim one entry, whose fee has the claim's", async () => {
    const entries = await historyReaderOf(chain.trader.wallet)();
    expect(entries.filter(({ claims }) => claims)).toEqual([]);
    const swap = entries.findLast(({ claimId }) => claimId);
    const feeOf = async id => {
      const { txInfo } = await chain.trader.view.transactionInfoByHash({ id: { inner: Buffer.from(id, 'hex') } });
      return fromAmount(txInfo.transaction.body.transactionParameters.fee.amount);
    };
    expect(swap.fees).toMatchObject([{ amount: (await feeOf(swap.transactionId)) + (await feeOf(swap.claimId)) }]);
    const { sent, received } = flowsIn(swap);
    expect(swap.text).toBe(`Swapped ${list(sent)} for ${list(received)}`);
  });

  describe.each(['trader', 'earner'])('of the %s', name => {
    let entries;
    beforeAll(async () => {
      entries = await historyReaderOf(chain[name].wallet)();
    });

    it("adds up to pcli's balances, receipts aside", async () => {
      const { metadataOf } = (await chain[name].wallet.records()).assets;
      const isMoney = ({ assetId }) => !isReceipt(metadataOf({ inner: Buffer.from(assetId, 'base64') }));
      expect(chain[name].pcli.balances.every(isMoney)).toBe(false);
      const sums = new Map();
      for (const { account, assetId, amount } of entries.flatMap(({ changes }) => changes)) {
        const key = `${account} ${assetKey(assetId)}`;
        sums.set(key, (sums.get(key) ?? 0n) + amount);
      }
      const pcli = chain[name].pcli.balances
        .filter(isMoney)
        .map(({ account, assetId, amount }) => [
          `${account} ${Buffer.from(assetId, 'base64').toString('hex')}`,
          BigInt(amount),
        ]);
      const held = pairs => Object.fromEntries(pairs.filter(([, amount]) => amount !== 0n));
      expect(held([...sums])).toEqual(held(pcli));
    });

    it("has each of pcli's transactions, newest first", () => {
      const ids = entries.flatMap(({ transactionId, claimId }) => [transactionId, claimId]);
      expect(ids).toEqual(expect.arrayContaining(chain[name].pcli.transactions.map(({ id }) => id.toLowerCase())));
      const heights = entries.map(({ height }) => Number(height));
      expect(heights).toEqual(heights.toSorted((a, b) => b - a));
    });

    it('reads as sentences', async () => {
      const lines = entries.toReversed().map(({ height, text }) => `${height}: ${text}\n`);
      await expect(lines.join('')).toMatchFileSnapshot(`./test-support/${name}.txt`);
    });

    it('is the same when it is read as the blocks come', async () => {
      const growing = await chain.open(name);
      onTestFinished(growing.close);
      const read = historyReaderOf(growing.wallet);
      let isSynced = false;
      const syncing = growing.sync().then(() => (isSynced = true));
      while (!isSynced) await Promise.race([syncing, read().then(() => sleep(20))]);
      await vi.waitUntil(async () => (await growing.wallet.records()).stake?.validators.length === 2, 30_000);
      const byKey = all => Object.fromEntries(all.map(entry => [entry.key, entry]));
      expect(byKey(await read())).toEqual(byKey(entries));
    });

    it('is found by a memo, a block or the start of an id', () => {
      const entry = entries.find(({ memo }) => /^\w+ \w+/.test(memo ?? ''));
      for (const query of [` ${entry.memo.toUpperCase()} `, String(entry.height), entry.transactionId.slice(0, 8)]) {
        const found = search(entries, query, new Map());
        expect(found).toContain(entry);
        expect(found.length).toBeLessThan(entries.length / 2);
      }
    });

    it.each([
      ['gloam', ['Sent', 'Sent asset', 'Received', 'Received asset', 'Fee', 'Fee asset']],
      [
        'koinly',
        ['Sent Amount', 'Sent Currency', 'Received Amount', 'Received Currency', 'Fee Amount', 'Fee Currency'],
      ],
    ])('is exported for %s with no formula, and adds up to the balances', (layout, columns) => {
      const rows = parse(toCsv(entries, { layout }), { bom: true, columns: true });
      const scaled = text => BigInt(text.replace(/(?:\.(\d+))?$/, (_, fraction = '') => fraction.padEnd(18, '0')));
      const sums = {};
      for (const row of rows) {
        for (const [at, sign] of [
          [0, -1n],
          [2, 1n],
          [4, -1n],
        ]) {
          const amount = row[columns[at]];
          const asset = row[columns[at + 1]];
          if (amount) sums[asset] = (sums[asset] ?? 0n) + sign * scaled(amount);
        }
      }
      const balances = netOf(entries.flatMap(({ changes }) => changes)).map(value => {
        const { label, exponent } = unitOf(value);
        return [label, value.amount * 10n ** BigInt(18 - exponent)];
      });
      expect(Object.fromEntries(Object.entries(sums).filter(([, sum]) => sum !== 0n))).toEqual(
        Object.fromEntries(balances),
      );
      expect(rows.flatMap(Object.values).filter(text => /^\s*[=+\-@]/.test(text))).toEqual([]);
    });

    it('is filtered by date, account, asset and kind', () => {
      const entry = entries.find(({ kind }) => kind === 'sent');
      const [{ account, assetId }] = entry.changes;
      for (const part of [
        { from: entry.time.time, until: entry.time.time + 1 },
        { account, kind: 'sent' },
        { asset: assetKey(assetId), kind: 'sent' },
      ]) {
        expect(filter(entries, part)).toContain(entry);
        expect(filter(entries, part).length).toBeLessThan(entries.length);
      }
      expect(filter(entries, { until: entry.time.time })).not.toContain(entry);
      expect(filter(entries, { account: 99 })).toEqual([]);
    });
  });
});
