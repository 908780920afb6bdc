import { expect, it } from 'vitest';
import { parseBirthday } from './birthday.ts';

it.each(['1250000', ' 1,250,000\n', '1.250.000', '1\u202f250\u202f000', '#1250000'])('reads %j as a height', typed => {
  expect(parseBirthday(typed)).toBe(1_250_000n);
});

it('takes an empty field to mean the whole chain', () => expect(parseBirthday(' ')).toBeUndefined());

it.each(['1.5', '-3', '1e6', '2026-01-31', '1,250.000', '9'.repeat(40)])('refuses %j', typed => {
  expect(() => parseBirthday(typed)).toThrow('a whole number');
});
