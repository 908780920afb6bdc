// Parses a list of payments. No row is silently dropped or guessed at: each is either paid or reported to the user.
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { formatAddress, parseAddress } from '../address.ts';
import { type Quantity, unitOf } from '../assets.ts';
import { GloamError } from '../errors.ts';
import { formatNumber } from '../numbers.ts';
import { quoted } from '../plan/actions/words.ts';
import { parseTypedAmount, readingsOf } from '../typed-amount.ts';
import { fold } from '../typed-text.ts';
import { type Row, rowsOf } from './rows.ts';

const MAX_PAYEES = 2000;

export interface Payee {
  line: number;
  /** In Bech32m. */
  address: string;
  value: Quantity;
}

export interface PayeeList {
  payees: Payee[];
  problems: { line: number; text: string }[];
  /** Notices for the user, such as which rows were skipped. */
  remarks: string[];
  /** Whether some amount, such as "1,000", cannot be read until the user chooses the decimal mark. */
  isAmbiguous: boolean;
}

export interface ListOptions {
  /** The asset for rows that name none. */
  asset: Metadata;
  /** Every asset that the wallet knows by name. */
  assets: readonly Metadata[];
  contacts: readonly { name: string; address: string }[];
  decimalMark?: '.' | ',';
}

const HEADINGS = {
  address: /address|adresse|direccion|endereco|indirizzo|^(to|wallet|recipient|payee|contact|empfanger|destinataire)$/,
  amount: /amount|betrag|montant|importe|importo|cantidad|^(value|valor|sum|summe|quantity|qty|pay)$/,
  asset: /^(asset|currency|token|coin|denom|symbol|unit|wahrung|devise|moneda|valuta)/,
  memo: /memo/,
};
type Columns = Partial<Record<keyof typeof HEADINGS, number>> & { unit?: string; width: number };

const TOTAL = /^(grand |sub)?(total|sum|summe|gesamt|totale)s?\b/;
const fail = (message: string): GloamError => new GloamError('invalid_argument', message);
const isAddress = (cell: string): boolean => /penumbra\w*1\w{20}/i.test(cell.replace(/\s/g, ''));
const isNumber = (cell: string): boolean => /^[-−+$€£(]?[.,]?\p{Nd}/u.test(cell);
const shown = (cell: string): string => quoted(cell.slice(0, 40));

/** Scientific notation, in which spreadsheets save very small and very large numbers. */
const SCIENTIFIC = /^(\d)(?:[.,](\d+))?e([-+]?\d\d?)$/i;

function expandScientific(figure: string): string {
  const [, whole, fraction = '', power] = SCIENTIFIC.exec(figure) ?? [];
  if (!whole) return figure;
  const places = fraction.length - Number(power);
  const digits = BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -places));
  return formatNumber(digits, Math.max(0, places), { isGrouped: false });
}

function columnsIn({ cells }: Row): Columns | undefined {
  if (cells.some(cell => isAddress(cell) || isNumber(cell))) return undefined;
  const find = (pattern: RegExp) =>
    cells.flatMap((cell, i) => (pattern.test(fold(cell).replace(/\s*[([].*/, '')) ? i : []));
  const [amount, duplicate] = find(HEADINGS.amount);
  if (amount === undefined || cells.filter(Boolean).length < 2) return undefined;
  if (duplicate !== undefined)
    throw fail(`Both ${shown(cells[amount]!)} and ${shown(cells[duplicate]!)} could be the amount. Rename one.`);
  const unit =
    /[([](.+)[)\]]|\bin (\S+)$/.exec(cells[amount]!)?.slice(1).find(Boolean) ??
    /^amount (\S+)$/i.exec(cells[amount]!)?.[1];
  return {
    amount,
    unit,
    address: find(HEADINGS.address)[0],
    asset: find(HEADINGS.asset)[0],
    memo: find(HEADINGS.memo)[0],
    width: cells.length,
  };
}

function readerOf({ asset: defaultAsset, assets, contacts, decimalMark }: ListOptions) {
  const byName = new Map<string, Set<Metadata>>();
  for (const asset of assets) {
    const name = fold(unitOf({ assetId: asset.penumbraAssetId!, metadata: asset }).name);
    byName.set(name, (byName.get(name) ?? new Set()).add(asset));
  }
  const contactOf = (cell: string) => contacts.find(({ name }) => fold(name) === fold(cell))?.address;
  const isAsset = (cell: string) => byName.has(fold(cell));
  function assetNamed(name: string): Metadata {
    const [asset, duplicate] = byName.get(fold(name)) ?? [];
    if (!asset) throw fail(`Gloam knows no asset called ${shown(name)}.`);
    if (duplicate) throw fail(`Two assets are called ${shown(name)}.`);
    return asset;
  }

  /** With no headings, the amount is the row's only number, and only an asset's name may follow it. */
  function guessColumns(cells: string[], to: number): Pick<Columns, 'amount' | 'asset'> {
    const [amount, duplicate] = cells.flatMap((cell, i) => (i !== to && isNumber(cell) ? i : []));
    if (amount === undefined) throw fail('It has no amount.');
    const advice = 'Add a first row with headings, such as Address, Amount.';
    if (duplicate !== undefined)
      throw fail(`Both ${shown(cells[amount]!)} and ${shown(cells[duplicate]!)} could be the amount. ${advice}`);
    const stray = cells.find((cell, i) => i > amount && i !== to && cell && !isAsset(cell));
    if (stray) throw fail(`Gloam knows no asset called ${shown(stray)}. If it is not one, ${advice.replace('A', 'a')}`);
    return { amount };
  }

  return ({ line, cells }: Row, headings: Columns | undefined): Payee => {
    const addresses = cells.flatMap((cell, i) => (isAddress(cell) ? i : []));
    if (addresses.length > 1) throw fail('It has more than one address.');
    if (headings && cells.slice(headings.width).some(Boolean)) {
      throw fail('It has more cells than there are headings. Put quotation marks around a cell that has a comma.');
    }
    const to = addresses[0] ?? headings?.address ?? Math.max(0, cells.findIndex(contactOf));
    const address = contactOf(cells[to] ?? '') ?? formatAddress(parseAddress(cells[to] ?? ''));
    const columns = headings ?? guessColumns(cells, to);
    const typed = cells[columns.amount!] ?? '';
    const [, number = typed, unit] = /^(.*\p{Nd})\s+(\p{Letter}.*)$/u.exec(typed) ?? [];
    const isKnownUnit = unit !== undefined && isAsset(unit);
    const named = [
      columns.asset === undefined
        ? cells.find((cell, i) => i !== to && i !== headings?.memo && isAsset(cell))
        : cells[columns.asset],
      headings?.unit,
      isKnownUnit && unit,
    ].flatMap(name => (name ? assetNamed(name) : []));
    const [asset = defaultAsset] = named;
    if (named.some(other => other !== asset)) throw fail('It names two different assets.');

    const figure = expandScientific(isKnownUnit ? number : typed);
    const readings = readingsOf(figure);
    let unambiguous = figure;
    if (readings && decimalMark) {
      const [asThousands, asFraction] = readings;
      unambiguous = figure.includes(decimalMark) ? asFraction : asThousands;
    }
    const amount = parseTypedAmount(unambiguous, asset);
    if (amount === 0n) throw fail('Its amount is zero.');
    return { line, address, value: { amount, assetId: asset.penumbraAssetId!, metadata: asset } };
  };
}

function remarksOn(payees: Payee[]): string[] {
  const lines = new Map<string, number[]>();
  for (const { address, line } of payees) lines.set(address, [...(lines.get(address) ?? []), line]);
  return [...lines.values()].flatMap(all => (all.length > 1 ? `Lines ${all.join(', ')} pay the same address.` : []));
}

export function readPayees(text: string, options: ListOptions): PayeeList {
  const rows = rowsOf(text);
  const read = readerOf(options);
  if (rows.length > MAX_PAYEES + 20) throw fail(`A list has at most ${MAX_PAYEES} payments.`);
  const list: PayeeList = { payees: [], problems: [], remarks: [], isAmbiguous: false };
  const isContact = (cell: string) => options.contacts.some(({ name }) => fold(name) === fold(cell));
  const hasRecipient = ({ cells }: Row) => cells.some(cell => isAddress(cell) || isContact(cell));
  const first = rows.findIndex(hasRecipient);
  const heading = rows.slice(0, first < 0 ? undefined : first).findLast(columnsIn);
  const columns = heading && columnsIn(heading);

  for (const [i, row] of rows.entries()) {
    const { line, cells } = row;
    if (row === heading || (heading && cells.join() === heading.cells.join())) continue;
    const isTitle = heading ? line < heading.line : i < first && !cells.some(isNumber);
    if (isTitle || (!hasRecipient(row) && TOTAL.test(fold(cells.find(Boolean)!)))) {
      list.remarks.push(`Line ${line} is taken for a ${isTitle ? 'title' : 'total'}, and is not paid.`);
      continue;
    }
    try {
      list.payees.push(read(row, columns));
      if (cells.some(cell => SCIENTIFIC.test(cell))) {
        list.remarks.push(`Line ${line} has an exponent. Check its amount: the spreadsheet may have rounded it.`);
      }
    } catch (error) {
      if (!(error instanceof GloamError)) throw error;
      list.problems.push({ line, text: error.message });
      list.isAmbiguous ||= error.reason?.kind === 'ambiguous amount';
    }
  }
  if (columns?.memo !== undefined)
    list.remarks.push('The column of memos is not sent: one transaction has one memo for all.');
  list.remarks.push(...remarksOn(list.payees));
  return list;
}
