// History for a spreadsheet or a tax program. For each asset, what was received less what was sent and the fees is its balance.
import { stringify } from 'csv-stringify/browser/esm/sync';
import { formatAmount } from '../amount.ts';
import { type Quantity, unitOf } from '../assets.ts';
import { displayText } from '../display-text.ts';
import type { Entry } from './entry.ts';
import { flowsIn } from './flows.ts';

export interface CsvOptions {
  layout?: 'gloam' | 'koinly';
  /** With a comma, cells are separated by semicolons, as spreadsheets in those countries expect. Koinly always has a point. */
  decimalMark?: '.' | ',';
  /** Only this account's side of each entry. */
  account?: number;
  contacts?: ReadonlyMap<string, string>;
  /** By the entry's key. */
  notes?: Readonly<Record<string, string>>;
}

/** One row. An entry that moves several assets in one direction has a row for each. */
interface CsvRow {
  entry: Entry;
  sent?: Quantity;
  received?: Quantity;
  fee?: Quantity;
}

/**
 * Guards against CSV injection. A spreadsheet runs a cell that starts with = + - or @ as a formula, and reformats one that
 * starts like a number or a date. A leading apostrophe makes it text. A spreadsheet may also split cells at the wrong one
 * of comma and semicolon, so a formula that follows either gets an apostrophe too.
 */
const asText = (text = ''): string =>
  displayText(text)
    .replace(/^(?=[=+\-@＝＋－＠\d.,(])/, "'")
    .replace(/[;,](?=[\s"]*[=+\-@＝＋－＠])/g, "$&'");

const utcOf = ({ time }: Entry): string =>
  time ? new Date(time.time).toISOString().slice(0, 19).replace('T', ' ') : '';
const textOf = ({ text, isOutline }: Entry): string => (isOutline ? `${text} (transactions not fetched)` : text);

function timeAccuracyOf({ time, isNoticed }: Entry): string {
  if (!time) return 'not known yet';
  if (isNoticed) return 'at the latest';
  return time.isEstimate ? 'estimated' : 'exact';
}

function amountCells(value: Quantity | undefined, mark = '.'): string[] {
  if (!value) return ['', ''];
  const { label, exponent } = unitOf(value);
  return [formatAmount(value.amount, exponent).replace('.', mark), asText(label)];
}

function linesOf(entry: Entry, account: number | undefined): CsvRow[] {
  const { sent, received, fees } = flowsIn(entry, account);
  const length = Math.max(1, sent.length, received.length, fees.length);
  return Array.from({ length }, (_, i) => ({ entry, sent: sent[i], received: received[i], fee: fees[i] }));
}

const GLOAM_COLUMNS = [
  'Time (UTC)',
  'Kind',
  'Sent',
  'Sent asset',
  'Received',
  'Received asset',
  'Fee',
  'Fee asset',
  'Accounts',
  'What happened',
  'Contacts',
  'Recipients',
  'Memo',
  'Note',
  'Transaction',
  'Block',
  'Time is',
];

function gloamRow({ entry, sent, received, fee }: CsvRow, { decimalMark, contacts, notes }: CsvOptions): string[] {
  const { changes, recipients } = entry;
  const addresses = [...new Set(recipients.map(({ address }) => address))];
  return [
    utcOf(entry),
    entry.kind,
    ...[sent, received, fee].flatMap(value => amountCells(value, decimalMark)),
    [...new Set(changes.map(({ account }) => `Account ${account}`))].join(' and '),
    asText(textOf(entry)),
    asText(addresses.flatMap(address => contacts?.get(address) ?? []).join(' and ')),
    addresses.join(' '),
    asText(entry.memo),
    asText(notes?.[entry.key]),
    entry.transactionId ?? '',
    String(entry.height),
    timeAccuracyOf(entry),
  ];
}

const KOINLY_COLUMNS = [
  'Date',
  'Sent Amount',
  'Sent Currency',
  'Received Amount',
  'Received Currency',
  'Fee Amount',
  'Fee Currency',
  'Net Worth Amount',
  'Net Worth Currency',
  'Label',
  'Description',
  'TxHash',
];

function koinlyLabel(entry: Entry, isCost: boolean): string {
  if (isCost) return 'cost';
  return entry.kind === 'reward' ? 'reward' : '';
}

/** Koinly rejects a row that has only a fee, so such a fee is written as an amount sent, with the label "cost". */
function koinlyRows({ entry, sent, received, fee }: CsvRow, { notes }: CsvOptions): string[][] {
  const isCost = !sent && !received;
  if (isCost && !fee) return [];
  const amounts = isCost ? [fee, undefined, undefined] : [sent, received, fee];
  const label = koinlyLabel(entry, isCost);
  const description = asText([textOf(entry), notes?.[entry.key]].filter(Boolean).join('. '));
  return [
    [
      `${utcOf(entry)} UTC`,
      ...amounts.flatMap(value => amountCells(value)),
      '',
      '',
      label,
      description,
      entry.transactionId ?? '',
    ],
  ];
}

/** Oldest first. The byte-order mark tells Excel that it is UTF-8. */
export function toCsv(newestFirst: readonly Entry[], options: CsvOptions = {}): string {
  const isKoinly = options.layout === 'koinly';
  const lines = newestFirst.toReversed().flatMap(entry => linesOf(entry, options.account));
  const rows = isKoinly
    ? [KOINLY_COLUMNS, ...lines.flatMap(line => koinlyRows(line, options))]
    : [GLOAM_COLUMNS, ...lines.map(line => gloamRow(line, options))];
  return stringify(rows, {
    bom: !isKoinly,
    delimiter: !isKoinly && options.decimalMark === ',' ? ';' : ',',
    record_delimiter: 'windows',
    quoted_match: /[\n;,]/,
  });
}
