import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decode, encode, encodeToCurve, multiplyVariableTime } from './decaf377.ts';
import { fieldBytes, Fq, Fr } from './fields.ts';
import { BASEPOINT, isElement, mapToGroup, multiply } from './group.ts';
import { anyFq, anyFr, bytesOf } from './test-support/viewing.ts';

describe("the kernel's group", () => {
  it('maps a field element as its BigInt twin does', () => {
    fc.assert(fc.property(anyFq, r => void expect(mapToGroup(r)).toEqual(encode(encodeToCurve(r)))));
  });

  it('multiplies as its BigInt twin does', () => {
    const edges = [0n, 1n, Fr.ORDER - 1n, Fr.ORDER].flatMap(scalar => [
      [BASEPOINT, scalar],
      [fieldBytes(0n), scalar],
    ]);
    fc.assert(
      fc.property(anyFq.map(mapToGroup), anyFr, (point, scalar) => {
        expect(multiply(point, scalar)).toEqual(encode(multiplyVariableTime(decode(point), scalar)));
      }),
      { numRuns: 50, examples: edges },
    );
  });

  it('accepts exactly the encodings that its BigInt twin accepts', () => {
    const edges = [
      Fq.ORDER - 8n,
      Fq.ORDER - 1n,
      Fq.ORDER,
      Fq.ORDER + 8n,
      2n * Fq.ORDER + 8n,
      2n ** 255n + 8n,
      2n ** 256n - 1n,
    ];
    fc.assert(
      fc.property(fc.oneof(anyFq.map(fieldBytes), bytesOf(32)), bytes => {
        expect(isElement(bytes)).toBe(decode(bytes) !== undefined);
        expect(multiply(bytes, 1n)).toEqual(decode(bytes) && bytes);
      }),
      {
        numRuns: 200,
        examples: [...edges.map(fieldBytes), new Uint8Array(31), new Uint8Array(33)].map(bytes => [bytes]),
      },
    );
  });
});
