import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { MAX_AMOUNT } from './amount.ts';
import { canonicalAssetId, unitOf } from './assets.ts';
import { displayName } from './display-text.ts';
import { GloamError } from './errors.ts';
import { AMBIGUOUS, formatNumber } from './numbers.ts';
import { plainDigits, withoutCaption } from './typed-text.ts';

const MAX_LENGTH = 200;
const PLAIN = /^(\d*)(?:[.,](\d*))?$/;
/** Thousands in groups of three, then perhaps a fraction after another mark. */
const GROUPED = /^([1-9]\d{0,2}([ .,'’_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;
/** India's groups of two, before the last three. */
const LAKHS = /^([1-9]\d?(,)(?:\d\d,)+\d{3})(?:\.(\d*))?$/;
/**
 * The prefixes that Gloam itself writes before an amount. An ASCII minus is not one: it is a mistake, and is refused.
 */
const PREFIX = /^(?:≈ ?|about |\+|−(?=.*\p{Letter}))/iu;
const NUMBER_THEN_UNIT = /^([\d .,'’_]*[\d.,]) ?(\p{Letter}.*)$/u;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/** Normalizes a typed amount. It does not apply NFKC to the whole text, which would turn "10³" into 103. */
function normalize(typed: string): string {
  if (typed.length > MAX_LENGTH) throw refuse('This is far too long to be an amount.');
  return plainDigits(withoutCaption(typed))
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/[\uff01-\uff5e]/g, wide => wide.normalize('NFKC'))
    .replace(/\p{Space_Separator}/gu, ' ')
    .trim()
    .replace(PREFIX, '');
}

/** The two possible meanings of an amount such as "1,000", each written unambiguously. Undefined if it has only one. */
export function readingsOf(typed: string): [thousands: string, fraction: string] | undefined {
  const text = typed.length > MAX_LENGTH ? '' : normalize(typed);
  if (!AMBIGUOUS.test(text)) return undefined;
  const digits = BigInt(text.replace(/\D/, ''));
  return [String(digits), formatNumber(digits, 3, { isGrouped: false })];
}

function whyNotANumber(text: string): string {
  if (!text) return 'Enter an amount.';
  if (/^[-−–]/.test(text)) return 'An amount cannot be negative.';
  if (/^[\d.,]+e[-+]?\d+/i.test(text)) return 'Write the amount out in full, without an exponent.';
  if (/^[\d .,'’_]+$/.test(text) && /\d/.test(text)) {
    return 'The digits are grouped in a way that is unclear. Leave out the separators, as in 1234.5.';
  }
  return 'Write the amount in digits alone, such as 12.5.';
}

/** Parses a typed number, in units of `10 ** exponent`, into base units. */
export function parseAmount(typed: string, exponent: number): bigint {
  const text = normalize(typed);
  const readings = readingsOf(text);
  if (readings) {
    const message = `"${text}" can be read in two ways. Write ${readings.join(' or ')}.`;
    throw new GloamError('invalid_argument', message, { reason: { kind: 'ambiguous amount' } });
  }
  const plain = PLAIN.exec(text);
  const grouped = GROUPED.exec(text) ?? LAKHS.exec(text);
  const [whole = '', fraction = ''] = plain ? [plain[1], plain[2]] : [grouped?.[1]?.replace(/\D/g, ''), grouped?.[3]];
  if (whole + fraction === '') throw refuse(whyNotANumber(text));

  const decimals = fraction.replace(/0+$/, '');
  if (decimals.length > exponent) {
    throw refuse(
      exponent ? `This asset has ${exponent} decimal places, not ${decimals.length}.` : 'This unit has no fractions.',
    );
  }
  const amount = BigInt(whole + decimals.padEnd(exponent, '0'));
  if (amount > MAX_AMOUNT) throw refuse('This amount is more than the chain can hold.');
  return amount;
}

const shownUnit = (metadata: Metadata) => unitOf({ assetId: canonicalAssetId(metadata.penumbraAssetId), metadata });

/** Only the display unit is matched case-insensitively: "Mpenumbra" could mean a million as easily as a thousandth. */
function exponentOfUnit(name: string, asset: Metadata): number {
  const shown = shownUnit(asset);
  const exponents = new Set(asset.denomUnits.filter(({ denom }) => denom === name).map(({ exponent }) => exponent));
  if ([shown.name, shown.label, asset.display].some(each => each.toLowerCase() === name.toLowerCase()))
    exponents.add(shown.exponent);
  if (/^base units?$/i.test(name)) exponents.add(0);
  const [exponent, other] = exponents;
  if (exponent === undefined) throw refuse(`"${displayName(name)}" is not a unit of ${shown.name}.`);
  if (other !== undefined) throw refuse(`"${displayName(name)}" names two units of this asset. Leave it out.`);
  return exponent;
}

/**
 * Parses a typed amount of `asset` into base units. It is in the display unit, unless it names another of the asset's
 * units.
 */
export function parseTypedAmount(typed: string, asset: Metadata): bigint {
  // Always accept the unit label that Gloam itself writes, whatever characters it contains.
  const { label, exponent } = shownUnit(asset);
  if (typed.trim().endsWith(` ${label}`) && !asset.denomUnits.some(({ denom }) => denom === label)) {
    return parseAmount(typed.trim().slice(0, -label.length).replace(/^−/, ''), exponent);
  }
  const text = normalize(typed);
  const [, number, unit] = NUMBER_THEN_UNIT.exec(text) ?? [];
  return number && unit && !/^e[-+]?\d/i.test(unit)
    ? parseAmount(number, exponentOfUnit(unit, asset))
    : parseAmount(text, shownUnit(asset).exponent);
}

/** Formats an amount for an input field, as the Max button does. `parseTypedAmount` reads it back exactly. */
export const typeAmount = (amount: bigint, asset: Metadata): string =>
  formatNumber(amount, shownUnit(asset).exponent, { isGrouped: false });
