import { onRecordedChain, TIP } from '@gloam/services/test-support/recorded';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { assetKey, isReceipt } from '../assets.ts';
import { toCsv } from './csv.ts';
import { createHistoryReader } from './reader.ts';
import { search } from './search.ts';

const { signal } = new AbortController();
const at = (height, rest) => ({
  height: Number(height),
  missing: 0,
  timesOf: async heights => heights.map(height => ({ time: 1000 * height, isEstimate: true })),
  balances: '',
  validator: () => undefined,
  ...rest,
});

describe.skipIf(!haveVectors)('history on the recorded chain', () => {
  const chain = onRecordedChain('trader', 'earner');

  describe.each(['trader', 'earner'])('of the %s', name => {
    let entries;
    beforeAll(async () => {
      entries = await createHistoryReader(chain[name].view)(at(TIP), signal, () => {});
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
      const ids = entries.map(({ transactionId }) => transactionId);
      expect(ids).toEqual(expect.arrayContaining(chain[name].pcli.transactions.map(({ id }) => id.toLowerCase())));
      const heights = entries.map(({ height }) => Number(height));
      expect(heights).toEqual(heights.toSorted((a, b) => b - a));
    });

    it('reads as sentences', async () => {
      const lines = entries.toReversed().map(({ height, text }) => `${height}: ${text}\n`);
      await expect(lines.join('')).toMatchFileSnapshot(`./test-support/${name}.txt`);
    });

    it('is the same when it is read as the blocks come', async () => {
      const read = createHistoryReader(chain[name].view);
      for (const height of [0, 1, 700, 701]) await read(at(height), signal, () => {});
      const last = await read(at(TIP), signal, () => {});
      expect(last.map(({ key }) => key).sort()).toEqual(entries.map(({ key }) => key).sort());
    });

    it('is found by a memo, a block or the start of an id', () => {
      const entry = entries.find(({ memo }) => /^\w+ \w+/.test(memo ?? ''));
      for (const query of [` ${entry.memo.toUpperCase()} `, String(entry.height), entry.transactionId.slice(0, 8)]) {
        const found = search(entries, query, new Map());
        expect(found).toContain(entry);
        expect(found.length).toBeLessThan(entries.length / 2);
      }
    });

    it('is exported with a row for each change, and no formula', () => {
      const rows = parse(toCsv(entries), { bom: true, columns: true });
      expect(rows.filter(({ Change }) => Change)).toHaveLength(entries.flatMap(({ changes }) => changes).length);
      const texts = rows.flatMap(({ Change, ...rest }) => Object.values(rest));
      expect(texts.filter(text => /^\s*[=+\-@]/.test(text))).toEqual([]);
    });
  });
});
