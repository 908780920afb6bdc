import { formatAddress } from '@gloam/protocol';
import { BOB, UM } from '@gloam/protocol/test-support/wallet';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { expect, it } from 'vitest';
import { MalformedPayment, parseSitePayment } from './payment.ts';

const ORDER = { address: formatAddress(BOB), asset: 'upenumbra', amount: '340282366920938463463374607431768211455' };

it('reads an asset as a denomination or an id, and every digit of the amount', () => {
  for (const asset of ['upenumbra', bech32mAssetId(UM)]) {
    expect(parseSitePayment({ ...ORDER, asset })).toMatchObject({
      address: BOB,
      assetId: UM,
      amount: 2n ** 128n - 1n,
      memo: '',
    });
  }
});

it.each([
  ...['0', '-1', '1e3', '1,000', ' 1', '', String(2n ** 128n)].map(amount => [{ amount }, 'whole number']),
  [{ amount: 5 }, 'amount must be a string'],
  [{ asset: '' }, 'asset id is missing'],
  [{ asset: 'passet1qq' }, 'malformed'],
  [{ address: undefined }, 'address must be a string'],
  [{ address: `0x${'a'.repeat(40)}` }, 'another chain'],
  [{ memo: 'é'.repeat(217) }, 'only 432 fit'],
])('refuses %j', (change, reason) => {
  expect(() => parseSitePayment({ ...ORDER, ...change })).toThrow(MalformedPayment);
  expect(() => parseSitePayment({ ...ORDER, ...change })).toThrow(reason);
});
