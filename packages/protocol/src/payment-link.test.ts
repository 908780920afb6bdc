import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAddress } from './address.ts';
import { MAX_AMOUNT } from './amount.ts';
import { formatPaymentLink, parsePaymentLink } from './payment-link.ts';
import { BOB, GM, UM } from './test-support/wallet.ts';
const address = formatAddress(BOB);

test('is written as its document says', () => {
  expect(
    formatPaymentLink({ address, value: { assetId: UM, amount: 12_500_000n }, memo: 'Rent', chainId: 'penumbra-1' }),
  ).toBe(`penumbra:${address}?amount=12.5&memo=UmVudA&chain=penumbra-1`);
});

test('reads back what it wrote, also wrapped, quoted and captioned', () => {
  const memo = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 20 });
  fc.assert(
    fc.property(fc.constantFrom(UM, GM), fc.bigInt(1n, MAX_AMOUNT), memo, (assetId, amount, memo) => {
      const link = { address, value: { assetId, amount }, memo, chainId: 'a chain', message: 'Pay & go' };
      const text = formatPaymentLink(link);
      for (const typed of [text, `Link: <${text.replace(/.{70}/g, '$&\r\n')}>`])
        expect(parsePaymentLink(typed)).toEqual(link);
    }),
    { seed: 16, numRuns: 40 },
  );
});

test('an address is no link, and a link may be only an address', () => {
  expect(parsePaymentLink(address)).toBeUndefined();
  expect(parsePaymentLink(`PENUMBRA:${address.toUpperCase()}?label=x`)).toEqual({ address });
});

test.each([
  ['amount=1,5', 'malformed amount'],
  ['amount=0.0000001', 'malformed amount'],
  ['amount=1&amount=2', 'twice'],
  [`amount=1&req-asset=${bech32mAssetId(GM)}:5`, 'both'],
  ['req-expiry=5', 'does not know'],
  ['amount.1=5', 'several payments'],
  ['memo=%%%', 'malformed'],
  ['memo=_w', 'malformed memo'],
])('refuses %s', (query, words) => expect(() => parsePaymentLink(`penumbra:${address}?${query}`)).toThrow(words));
