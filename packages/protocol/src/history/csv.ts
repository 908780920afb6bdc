import { formatAmount } from '../amount.ts';
import { formatValue, unitOf } from '../assets.ts';
import { displayText } from '../display-text.ts';
import type { Change, Entry } from './entry.ts';
import { stringify } from 'csv-stringify/browser/esm/sync';

const COLUMNS = [
  'Block',
  'Transaction',
  'What happened',
  'Account',
  'Change',
  'Asset',
  'Exact change',
  'Fee',
  'Recipients',
  'Memo',
  'Time (UTC)',
  'Time is',
];

/**
 * A spreadsheet runs a cell that starts with = + - or @, and rewrites one that starts as a number or a date does. An
 * apostrophe makes it text. Where the list separator is a semicolon, each of those starts a cell too.
 */
const asText = (text: string): string =>
  displayText(text)
    .replace(/^(?=[=+\-@＝＋－＠\d.(])/, "'")
    .replace(/;(?=[\s"]*[=+\-@＝＋－＠])/g, ";'");

/** A spreadsheet keeps 15 digits of a number, so the change is there as text too. */
function changeCells(change: Change | undefined): (string | number)[] {
  if (!change) return ['', '', '', ''];
  const { label, exponent } = unitOf(change);
  const size = formatValue({ ...change, amount: change.amount < 0n ? -change.amount : change.amount });
  return [
    change.account,
    formatAmount(change.amount, exponent),
    asText(label),
    asText(`${change.amount < 0n ? 'out' : 'in'} ${size}`),
  ];
}

function rowsOf({
  height,
  transactionId = '',
  text,
  changes,
  fee,
  recipients,
  memo = '',
  time,
  isOutline,
  isNoticed,
}: Entry): (string | number)[][] {
  const rest = [fee ? formatValue(fee) : '', recipients.map(({ address }) => address).join(' '), asText(memo)];
  return (changes.length > 0 ? changes : [undefined]).map((change, i) => [
    String(height),
    transactionId,
    asText(isOutline ? `${text} (transactions not fetched)` : text),
    ...changeCells(change),
    ...rest.map(cell => (i === 0 ? cell : '')),
    time ? new Date(time.time).toISOString().slice(0, 19).replace('T', ' ') : '',
    time ? (isNoticed ? 'at the latest' : time.isEstimate ? 'estimated' : 'exact') : 'not known yet',
  ]);
}

/** A row for each balance that an entry changed, oldest first. The byte-order mark tells Excel that it is UTF-8. */
export const toCsv = (newestFirst: readonly Entry[]): string =>
  stringify([COLUMNS, ...newestFirst.toReversed().flatMap(rowsOf)], {
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[\n;]/,
  });
