// Splits a list into cells, as it was typed or as a spreadsheet saved it.
import { type Info, parse } from 'csv-parse/browser/esm/sync';
import { GloamError } from '../errors.ts';
import { decodeText } from '../saved-text.ts';

const MAX_LIST_BYTES = 1024 * 1024;

export interface Row {
  /** The line on which the row ends, counted from 1. */
  line: number;
  cells: string[];
}

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/** Call this before reading a file into memory. */
export function checkListSize(bytes: number): void {
  if (bytes > MAX_LIST_BYTES) throw refuse('This is over 1 MiB, far more than a list of payments takes.');
}

export function textOfList(bytes: Uint8Array): string {
  checkListSize(bytes.length);
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === 'PK\x03\x04' || start === '\xd0\xcf\x11\xe0') {
    throw refuse("This is a spreadsheet's own file. Save it as CSV, and choose that.");
  }
  // Excel on Windows saves plain CSV in Windows-1252. Do not use a statistical detector: on a short list it can garble
  // the heading of the assets' column, and the rows would then pay the default asset.
  const utf8 = decodeText(bytes);
  const text = utf8.includes('\ufffd') ? decodeText(bytes, 'windows-1252') : utf8;
  return text.replaceAll('\0', '').replace(/\r\n?/g, '\n');
}

/**
 * Picks the first separator that is on most of the lines with an address. The comma is tried last, since it may be a
 * decimal comma.
 */
function separatorOf(text: string): string | undefined {
  const lines = text
    .replace(/"[^"]*"/g, quoted => (/penumbra/i.test(quoted) ? 'penumbra' : ''))
    .split('\n')
    .filter(line => line.trim());
  const paying = lines.filter(line => /penumbra/i.test(line));
  const sample = (paying.length > 0 ? paying : lines).map(line => line.trim());
  const isUsual = (pattern: RegExp) => sample.filter(line => pattern.test(line)).length * 2 > sample.length;
  return (
    ['\t', ';', '|'].find(mark => isUsual(new RegExp(`[${mark}]`))) ??
    (isUsual(/\D,|,\D|penumbra\w+,/i) ? ',' : undefined)
  );
}

/** With no separator, a line is a recipient, an amount and perhaps its unit. */
function bySpaces(line: string): string[] {
  const parts = /^(\S*penumbra\S+|.+?)\s+(\p{Nd}.*)$/iu.exec(line.trim());
  return parts ? parts.slice(1) : [line];
}

/** Leaves out rows that are empty. */
export function rowsOf(given: string): Row[] {
  checkListSize(given.length);
  // Blank out Excel's `sep=` line instead of removing it, so that the other lines keep their numbers.
  const text = given
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/^"?sep=."?$/im, '');
  const delimiter = separatorOf(text);
  let rows: Row[] = text
    .split('\n')
    .map((line, i) => ({ line: i + 1, cells: bySpaces(line.replace(/^"(.*)"$/, '$1')) }));
  if (delimiter) {
    try {
      const records = parse(text, {
        delimiter,
        info: true,
        relax_column_count: true,
        relax_quotes: true,
        ltrim: delimiter !== '\t',
      });
      rows = (records as unknown as { record: string[]; info: Info }[]).map(({ record, info }) => ({
        line: info.lines,
        cells: record,
      }));
    } catch {
      throw refuse('A quotation mark in this list is never closed.');
    }
  }
  const tidy = (cell: string) =>
    cell
      .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
      .trim()
      .replace(/^="(.*)"$|^'(.*?)'?$/s, '$1$2');
  return rows.map(({ line, cells }) => ({ line, cells: cells.map(tidy) })).filter(({ cells }) => cells.some(Boolean));
}
