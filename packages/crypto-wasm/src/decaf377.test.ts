import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { basepoint, decode, encode, encodeToCurve, equals, identity, multiplyVariableTime } from './decaf377.ts';
import { fieldBytes, Fq, Fr } from './fields.ts';
import { anyFq, hex } from './test-support/viewing.ts';

describe('decaf377', () => {
  it('encodes small multiples of the basepoint as the specification lists them', () => {
    expect([0n, 1n, 2n, 3n, 15n].map(n => hex(encode(multiplyVariableTime(basepoint, n))))).toEqual([
      '0000000000000000000000000000000000000000000000000000000000000000',
      '0800000000000000000000000000000000000000000000000000000000000000',
      'b2ecf9b9082d6306538be73b0d6ee741141f3222152da78685d6596efc8c1506',
      '2ebd42dd3a2307083c834e79fb9e787e352dd33e0d719f86ae4adb02fe382409',
      'bcb0f922df1c7aa9579394020187a2e19e2d8073452c6ab9b0c4b052aa50f505',
    ]);
  });

  it('maps each field element to an element that survives encoding, and whose order divides r', () => {
    fc.assert(
      fc.property(anyFq, r => {
        const point = encodeToCurve(r);
        expect(equals(decode(encode(point)), point)).toBe(true);
        expect(equals(multiplyVariableTime(point, Fr.ORDER - 1n).add(point), identity)).toBe(true);
      }),
      { numRuns: 20 },
    );
  });

  it('decodes zero as the identity', () => {
    expect(equals(decode(new Uint8Array(32)), identity)).toBe(true);
    expect(equals(basepoint, identity)).toBe(false);
  });

  it.each([
    ['a negative encoding', fieldBytes(Fq.ORDER - 8n)],
    ['an unreduced encoding', fieldBytes(2n * Fq.ORDER + 8n)],
    ['an encoding that is off the curve', fieldBytes(2n)],
    ['q − 1', fieldBytes(Fq.ORDER - 1n)],
    ['31 bytes', new Uint8Array(31)],
  ])('refuses %s', (_, bytes) => {
    expect(decode(bytes)).toBeUndefined();
  });
});
