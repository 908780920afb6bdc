import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_AMOUNT } from './amount.ts';
import { metadataOfDenom, STAKING_TOKEN as UM } from './assets.ts';
import { GloamError } from './errors.ts';
import { parseTypedAmount, readingsOf, typeAmount } from './typed-amount.ts';

const withExponent = exponent => new Metadata({ ...UM, denomUnits: [{ denom: UM.display, exponent }] });

/** The amount, or undefined for a refusal. Any other error fails the test. */
function attempt(typed) {
  try {
    return parseTypedAmount(typed, UM);
  } catch (error) {
    if (error instanceof GloamError) return undefined;
    throw error;
  }
}

it.each([
  ['1,5', 1_500_000n],
  [' .5\n', 500_000n],
  ['5.', 5_000_000n],
  ['0,125', 125_000n],
  ['1.2340', 1_234_000n],
  ['1234.567', 1_234_567_000n],
  ['1 000.50', 1_000_500_000n],
  ['1\u00a0000.50', 1_000_500_000n],
  ['1\u202f000,50', 1_000_500_000n],
  ['1.000,50', 1_000_500_000n],
  ["1'000", 1_000_000_000n],
  ['1,000,000', 1_000_000_000_000n],
  ['\u200e２.５０００００００', 2_500_000n],
  ['10penumbra', 10_000_000n],
  ['10 um', 10_000_000n],
  ['1,5 UM', 1_500_000n],
  ['10mpenumbra', 10_000n],
  ['10upenumbra', 10n],
])('reads %j', (typed, amount) => expect(parseTypedAmount(typed, UM)).toBe(amount));

it.each([
  ['', 'Enter an amount.'],
  ['1,000', 'two ways. Write 1000 or 1.'],
  ['1.500', 'two ways. Write 1500 or 1.5.'],
  ['1.234', 'two ways. Write 1234 or 1.2340.'],
  ['1000,000', 'two ways. Write 1000000 or 1000.'],
  ['1,000 UM', 'two ways'],
  ['0.0000001', '6 decimal places, not 7'],
  ['1.5upenumbra', 'no fractions'],
  ['1e3', 'without an exponent'],
  ['1.5E-3 UM', 'without an exponent'],
  ['10gm', '"gm" is not a unit of UM'],
  ['10k', '"k" is not a unit of UM'],
  ['10Mpenumbra', 'not a unit of UM'],
  ['-1', 'negative'],
  ['1,00,0', 'grouped'],
  ['1 5', 'grouped'],
  ['1\n000', 'digits alone'],
  ['10³', 'digits alone'],
  ['$5', 'digits alone'],
  ['.', 'digits alone'],
  ['9'.repeat(40), 'more than the chain can hold'],
  ['9'.repeat(1000), 'far too long'],
])('refuses %j and says why', (typed, reason) => expect(() => parseTypedAmount(typed, UM)).toThrow(reason));

it('refuses a name that is both the symbol and a smaller unit', () => {
  const asset = new Metadata({ ...metadataOfDenom('ugm'), symbol: 'UGM' });
  expect(() => parseTypedAmount('5ugm', asset)).toThrow('two units');
});

it('reads back every amount that Max fills in', () => {
  const amounts = fc.oneof(fc.bigInt(0n, MAX_AMOUNT), fc.bigInt(0n, 999_999n));
  fc.assert(
    fc.property(amounts, fc.oneof(fc.nat(18), fc.constant(3)), (amount, exponent) => {
      const asset = withExponent(exponent);
      expect(parseTypedAmount(typeAmount(amount, asset), asset)).toBe(amount);
    }),
  );
});

it("reads a number in any country's spelling as its writer meant it, or offers that meaning among two", () => {
  const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'es-ES', 'pt-BR', 'sv-SE');
  const wholes = fc.oneof(fc.nat(999), fc.nat(999_999), fc.nat(2_000_000_000));
  fc.assert(
    fc.property(locales, wholes, fc.stringMatching(/^\d{0,6}$/), fc.boolean(), (locale, whole, part, useGrouping) => {
      const format = new Intl.NumberFormat(locale, { useGrouping, minimumFractionDigits: part.length });
      const typed = format.format(Number(`${whole}.${part}`));
      const meant = BigInt(whole + part.padEnd(6, '0'));
      expect((readingsOf(typed) ?? [typed]).map(attempt)).toContain(meant);
      expect([meant, undefined]).toContain(attempt(typed));
    }),
    { numRuns: 1000 },
  );
});

it('gives any text either a refusal or an amount made of the digits in it', () => {
  const piece = fc.constantFrom(..."0019 .,'_-e\u00a0\n²", '000', 'UM', 'upenumbra');
  const significant = text => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: piece }), fc.string({ unit: 'binary' })), typed => {
      const amount = attempt(typed);
      if (amount !== undefined) expect(significant(String(amount))).toBe(significant(typed.normalize('NFKC')));
    }),
    { numRuns: 3000 },
  );
});
