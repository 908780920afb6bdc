// Groth16 keys as arkworks 0.4 writes them uncompressed. Parsing only finds the points: each field is a view of the
// file, holding one point or a run of them.
import { POINT_BYTES, type GroupName } from '../bls12-377/parameters.ts';

export interface VerifyingKey {
  readonly alphaG1: Uint8Array;
  readonly betaG2: Uint8Array;
  readonly gammaG2: Uint8Array;
  readonly deltaG2: Uint8Array;
  /** In G1: a constant term, then a point for each public input. */
  readonly inputs: Uint8Array;
}

export interface ProvingKey extends VerifyingKey {
  /** How many bytes at the start of the file are the verifying key. */
  readonly verifyingKeyLength: number;
  readonly betaG1: Uint8Array;
  readonly deltaG1: Uint8Array;
  /** `a`, `bG1` and `bG2` hold a point for each variable, starting with the constant 1. */
  readonly a: Uint8Array;
  readonly bG1: Uint8Array;
  readonly bG2: Uint8Array;
  /** A point for each coefficient of the quotient polynomial. */
  readonly h: Uint8Array;
  /** A point for each private variable. */
  readonly l: Uint8Array;
}

function readerOf(bytes: Uint8Array) {
  let position = 0;
  function take(length: number): Uint8Array {
    if (position + length > bytes.length) throw new Error('A Groth16 key is cut short. Reinstall the wallet.');
    const taken = bytes.subarray(position, position + length);
    position += length;
    return taken;
  }
  return {
    position: () => position,
    point: (group: GroupName) => take(POINT_BYTES[group]),
    points: (group: GroupName) => {
      const count = take(8).reduceRight((sum, byte) => sum * 256 + byte, 0);
      return take(count * POINT_BYTES[group]);
    },
  };
}

const readVerifyingKey = ({ point, points }: ReturnType<typeof readerOf>): VerifyingKey => ({
  alphaG1: point('g1'),
  betaG2: point('g2'),
  gammaG2: point('g2'),
  deltaG2: point('g2'),
  inputs: points('g1'),
});

export const parseVerifyingKey = (bytes: Uint8Array): VerifyingKey => readVerifyingKey(readerOf(bytes));

export function parseProvingKey(bytes: Uint8Array): ProvingKey {
  const reader = readerOf(bytes);
  return {
    ...readVerifyingKey(reader),
    verifyingKeyLength: reader.position(),
    betaG1: reader.point('g1'),
    deltaG1: reader.point('g1'),
    a: reader.points('g1'),
    bG1: reader.points('g1'),
    bG2: reader.points('g2'),
    h: reader.points('g1'),
    l: reader.points('g1'),
  };
}
