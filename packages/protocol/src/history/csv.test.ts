import { metadataOfDenom } from '../assets.ts';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { toCsv } from './csv.ts';

function rowOf({ memo, amount = 1n, denom = 'wtest_usd' }) {
  const metadata = metadataOfDenom(denom);
  const changes = [{ account: 0, amount, assetId: metadata.penumbraAssetId, metadata }];
  const csv = toCsv([{ height: 7n, text: 'Received', changes, recipients: [], memo }]);
  return parse(csv, { bom: true, columns: true })[0];
}

it.each([
  ['=1+1', "'=1+1"],
  [' \t@SUM(A1)', "'@SUM(A1)"],
  ['＝1+1', "'＝1+1"],
  ['007', "'007"],
  ['rent;=1+1', "rent;'=1+1"],
  ['say "hi", then\r\ngo', 'say "hi", then\ngo'],
])('keeps the memo %j as text', (memo, cell) => {
  expect(rowOf({ memo }).Memo).toBe(cell);
});

it("keeps an asset's name as text", () => {
  expect(rowOf({ denom: '=cmd' }).Asset).toBe('base units of =cmd');
});

it('keeps every digit of an amount, also where a spreadsheet cannot round it', () => {
  expect(rowOf({ amount: -((1n << 128n) - 1n) })).toMatchObject({
    Change: '-340282366920938463463.374607431768211455',
    'Exact change': 'out 340282366920938463463.374607431768211455 test_usd',
  });
});
