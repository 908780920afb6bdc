import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_AMOUNT } from '../amount.ts';
import {
  add,
  applyToAmount,
  divide,
  fixedFromBytes,
  fixedToBytes,
  multiply,
  ONE,
  ratio,
  roundDown,
  roundUp,
  subtract,
  toFixed,
  ZERO,
} from './fixed-point.ts';

const fixed = fc.uint8Array({ minLength: 32, maxLength: 32 }).map(fixedFromBytes);
const largest = fixedFromBytes(new Uint8Array(32).fill(255));

test('truncates, so that three thirds are just short of one', () => {
  const almostOne = multiply(ratio(1n, 3n), toFixed(3n));
  expect(ONE - almostOne).toBe(1n);
  expect([roundDown(almostOne), roundUp(almostOne), roundUp(ONE)]).toEqual([0n, 1n, 1n]);
  expect(applyToAmount(ratio(3n, 4n), 10n)).toBe(7n);
});

test('refuses a result that does not fit, and keeps the last one that does', () => {
  expect(multiply(largest, ONE)).toBe(largest);
  expect(roundUp(toFixed(MAX_AMOUNT))).toBe(MAX_AMOUNT);
  expect(() => toFixed(MAX_AMOUNT + 1n)).toThrow('overflow');
  expect(() => add(toFixed(MAX_AMOUNT), ONE)).toThrow('overflow');
  expect(() => multiply(toFixed(1n << 64n), toFixed(1n << 64n))).toThrow('overflow');
  expect(() => divide(largest, ratio(1n, 2n))).toThrow('overflow');
  expect(() => roundUp(largest)).toThrow('overflow');
  expect(() => subtract(ZERO, ONE)).toThrow('underflow');
  expect(() => divide(ONE, ZERO)).toThrow('Division by zero');
});

test('encodes to bytes that decode again and sort as the numbers do', () => {
  fc.assert(
    fc.property(fixed, fixed, (x, y) => {
      expect(fixedFromBytes(fixedToBytes(x))).toBe(x);
      expect(Buffer.compare(fixedToBytes(x), fixedToBytes(y))).toBe(Math.sign(Number(x - y)));
    }),
  );
  expect(() => fixedFromBytes(new Uint8Array(31))).toThrow('32 bytes');
});
