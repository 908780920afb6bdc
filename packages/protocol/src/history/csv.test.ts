import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { MAX_AMOUNT } from '../amount.ts';
import { metadataOfDenom, withSymbol } from '../assets.ts';
import { toCsv } from './csv.ts';
function change(amount, denom = 'wtest_usd', account = 0) {
  const metadata = withSymbol(metadataOfDenom(denom));
  return { account, amount, assetId: metadata.penumbraAssetId, metadata };
}
const entryOf = more => ({
  key: 'k',
  height: 7n,
  time: { time: Date.UTC(2026, 0, 2, 3, 4, 5) },
  kind: 'received',
  text: 'Received',
  changes: [change(1n)],
  fees: [],
  recipients: [],
  ...more,
});
const rowsOf = (entry, options = {}) =>
  parse(toCsv([entryOf(entry)], options), {
    bom: true,
    columns: true,
    delimiter: options.decimalMark === ',' && !options.layout ? ';' : ',',
  });

const FEE = change(1500n, 'upenumbra');
const SWAP = { kind: 'swap', changes: [change(-2_001_500n, 'upenumbra'), change(1234n * 10n ** 15n)], fees: [FEE] };
const MOVE = {
  kind: 'moved',
  changes: [change(-1_001_500n, 'upenumbra'), change(1_000_000n, 'upenumbra', 1)],
  fees: [FEE],
};

it.each([
  ['=1+1', "'=1+1"],
  [' \t@SUM(A1)', "'@SUM(A1)"],
  ['＝1+1', "'＝1+1"],
  ['007', "'007"],
  ['rent;=1+1', "rent;'=1+1"],
  ['rent,=1+1', "rent,'=1+1"],
  ['say "hi", then\r\ngo', 'say "hi", then\ngo'],
])('keeps the memo or the note %j as text', (memo, cell) => {
  expect(rowsOf({ memo }, { notes: { k: memo } })[0]).toMatchObject({ Memo: cell, Note: cell });
});

it("keeps an asset's name as text, and every digit of an amount", () => {
  expect(rowsOf({ changes: [change(1n, '=cmd')] })[0]['Received asset']).toBe('base units of =cmd');
  expect(rowsOf({ changes: [change(-MAX_AMOUNT)] })[0].Sent).toBe('340282366920938463463.374607431768211455');
});

it('has one row for a swap, with the fee apart, under either decimal mark', () => {
  const row = {
    'Time (UTC)': '2026-01-02 03:04:05',
    Sent: '2',
    'Sent asset': 'UM',
    'Received asset': 'test_usd',
    'Fee asset': 'UM',
  };
  expect(rowsOf(SWAP)).toMatchObject([{ ...row, Received: '1.234', Fee: '0.0015' }]);
  expect(rowsOf(SWAP, { decimalMark: ',' })).toMatchObject([{ ...row, Received: '1,234', Fee: '0,0015' }]);
});

it('a move between accounts costs the wallet its fee, and is a payment to each account', () => {
  expect(rowsOf(MOVE)).toMatchObject([{ Sent: '', Received: '', Fee: '0.0015' }]);
  expect(rowsOf(MOVE, { account: 0 })).toMatchObject([{ Sent: '1', Received: '', Fee: '0.0015' }]);
  expect(rowsOf(MOVE, { account: 1 })).toMatchObject([{ Sent: '', Received: '1', Fee: '' }]);
});

it("has Koinly's columns, always with a point, and a lone fee as a cost", () => {
  const [row] = rowsOf(SWAP, { layout: 'koinly', decimalMark: ',' });
  expect(Object.entries(row).slice(0, 7)).toEqual(
    Object.entries({
      Date: '2026-01-02 03:04:05 UTC',
      'Sent Amount': '2',
      'Sent Currency': 'UM',
      'Received Amount': '1.234',
      'Received Currency': 'test_usd',
      'Fee Amount': '0.0015',
      'Fee Currency': 'UM',
    }),
  );
  expect(rowsOf(MOVE, { layout: 'koinly' })).toMatchObject([
    { 'Sent Amount': '0.0015', 'Fee Amount': '', Label: 'cost' },
  ]);
});
