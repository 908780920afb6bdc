import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { expect, test } from 'vitest';
import { toAmount } from '../amount.ts';
import { percent } from '../rounding.ts';
import { metadataOf, order, um, usd } from '../test-support/market.ts';
import { list } from '../values.ts';
import { statusOf } from './position-status.ts';

const SALE = Object.assign(order('sell', 1000, 0.51), { nonce: new Uint8Array(32) });
const id = { inner: Uint8Array.of(1) };
const holding = (base, quote, state = 1) =>
  new Position({ ...SALE, state: { state }, reserves: { r1: toAmount(um(base)), r2: toAmount(usd(quote)) } });

function told({ position = SALE, token = 1, open = [], height = 20n, ...sources }) {
  const book = {
    height,
    positions: new Map(open.map((each, i) => [i === 0 && each !== SALE ? '01' : `other ${i}`, each])),
  };
  const owned = { id, state: { state: token }, opening: position && { position, height: 10n } };
  const status = statusOf(owned, { book, maxPerPair: 4, metadataOf, ...sources });
  if (!status) return undefined;
  const { state, now, filled, isEstimate } = status;
  return [
    state,
    list([now.base, now.quote]),
    filled ? percent(filled.numerator, filled.denominator) : '?',
    isEstimate ? 'estimate' : 'sure',
  ].join(', ');
}

test.each([
  ['in the book', { open: [holding(750, 127.5)] }, 'Open, 750 UM and 127.5 test_usd, 25%, sure'],
  ['newer than the book', { height: 9n }, 'Open, 1000 UM, 0%, estimate'],
  ['there is no book yet', { book: undefined }, 'Open, 1000 UM, 0%, estimate'],
  ['gone from the book', {}, 'Filled, 510 test_usd, 100%, sure'],
  ['gone from a pair that is nearly full', { open: [SALE, SALE, SALE] }, 'Ended, 1000 UM, ?, estimate'],
  [
    'gone, though it does not close when filled',
    { position: new Position({ ...SALE, closeOnFill: false }) },
    'Ended, 1000 UM, ?, estimate',
  ],
  ['closed by its owner', { token: 2 }, 'Closed, 1000 UM, ?, estimate'],
  ['closed and looked up', { token: 2, lookedUp: holding(500, 255, 2) }, 'Closed, 500 UM and 255 test_usd, 50%, sure'],
  ['filled, closed and looked up', { token: 2, lookedUp: holding(0, 510, 2) }, 'Filled, 510 test_usd, 100%, sure'],
  ['in the book, with its opening not fetched', { position: null, open: [holding(750, 0)] }, 'Open, 750 UM, ?, sure'],
  ['nowhere', { position: null }, undefined],
])('tells of an order when: %s', (_, given, expected) => expect(told(given)).toBe(expected));
