import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { formatAddress, parseAddress } from './address.ts';
import { MAX_AMOUNT } from './amount.ts';
import { formatValue, metadataOfDenom, STAKING_TOKEN, withSymbol } from './assets.ts';
import { parseBirthday } from './birthday.ts';
import { parseNodeAddress } from './node-address.ts';
import { writeNumbersFor } from './numbers.ts';
import { parseCounterpartyAddress } from './registry/counterparty-address.ts';
import { showShort, signed } from './rounding.ts';
import { BOB } from './test-support/wallet.ts';
import { parseTypedAmount, typeAmount } from './typed-amount.ts';
import { wholeNumberIn } from './typed-text.ts';
const LOCALES = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'es-ES', 'pt-BR', 'sv-SE', 'en-IN', 'ar-EG', 'ja-JP'];
const valueOf = (amount, denom = 'upenumbra') => {
  const metadata = withSymbol(metadataOfDenom(denom));
  return { amount, assetId: metadata.penumbraAssetId, metadata };
};
afterEach(() => writeNumbersFor(undefined));

test.each([
  ['en-US', 1_234_567_890_000n, '1,234,567.89 UM'],
  ['de-DE', 1_234_567_890_000n, '1.234.567,89 UM'],
  ['en-IN', 1_234_567_890_000n, '12,34,567.89 UM'],
  ['en-US', 1_000_000_000n, '1,000.00 UM'],
  ['de-DE', 1_234_000n, '1,2340 UM'],
  ['en-US', 125_000n, '0.125 UM'],
])('writes for %s', (locale, amount, text) => {
  writeNumbersFor(locale);
  expect(formatValue(valueOf(amount))).toBe(text);
});

test('whatever is printed, in any locale, can be pasted into a field', () => {
  const amounts = fc.oneof(
    fc.bigInt(1n, MAX_AMOUNT),
    fc.bigInt(1n, 999_999n),
    fc.bigInt(1n, 999_999n).map(n => n * 1000n),
    fc.bigInt(1n, 999_999n).map(n => n * 10n ** 6n),
  );
  const denoms = fc.constantFrom('upenumbra', 'wtest_usd', 'transfer/channel-9/erc20:0x5e');
  fc.assert(
    fc.property(fc.constantFrom(...LOCALES), amounts, denoms, (locale, amount, denom) => {
      writeNumbersFor(locale);
      const value = valueOf(amount, denom);
      const read = text => parseTypedAmount(text, value.metadata);
      const printed = [
        formatValue(value),
        `≈ ${formatValue(value)}`,
        signed(value),
        signed({ ...value, amount: -amount }),
        typeAmount(amount, value.metadata),
      ];
      for (const text of printed) expect(read(text), text).toBe(amount);
      expect(read(showShort(value))).toBeLessThanOrEqual(amount);
      expect(read(showShort(value)) * 1000n).toBeGreaterThan(amount * 999n);
    }),
    { seed: 16, numRuns: 1500 },
  );
});

test.each([
  [19_799_999_999_999_999_999n, '19.7999 test_usd'],
  [12_345_678_900_000_000_000_000n, '12345.67 test_usd'],
  [123_456_789n, '0.0000000001234 test_usd'],
])('a list has a sensible precision, and never rounds up', (amount, text) =>
  expect(showShort(valueOf(amount, 'wtest_usd'))).toBe(text),
);

test.each([
  ['٥٠٠٠٫٥', 5_000_500_000n],
  ['١٫٢٣٤', 1_234_000n],
  ['۱٬۰۰۰', 1_000_000_000n],
  ['१२.५', 12_500_000n],
  ['Amount: 12,5 UM', 12_500_000n],
])('reads the amount %s', (typed, amount) => expect(parseTypedAmount(typed, STAKING_TOKEN)).toBe(amount));

test('every other field reads other digits and a caption too', () => {
  const address = formatAddress(BOB);
  expect(formatAddress(parseAddress(`Address: ${address}`))).toBe(address);
  expect(formatAddress(parseAddress(`Empfänger:\n${address}`))).toBe(address);
  const far = 'cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu';
  expect(parseCounterpartyAddress(`Deposit address: “${far}”`, 'channel-9', [])).toBe(far);
  expect([parseBirthday('Block: ١٢٬٥٠٠'), wholeNumberIn('٣'), wholeNumberIn('3.5')]).toEqual([12_500n, 3, undefined]);
  expect(parseNodeAddress({ nodeUrl: 'URL: http://localhost:٨٠٨٠' }).url).toBe(
    parseNodeAddress({ nodeUrl: 'http://localhost:8080' }).url,
  );
});
