// FROST, the threshold signature scheme, with the group and the hashes that Penumbra gives it.
import { type EdwardsPoint, PrimeEdwardsPoint } from '@noble/curves/abstract/edwards.js';
import { createFROST, type FROST } from '@noble/curves/abstract/frost.js';
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { expand } from './blake.ts';
import { basepoint, decode, encode, equals, identity } from './decaf377.ts';
import { fieldBytes, Fq, Fr, reduceToFr } from './fields.ts';
import { hashToScalar } from './spend-signature.ts';

/** Adapts decaf377 to the group interface of `@noble/curves`. */
class Point extends PrimeEdwardsPoint<Point> {
  static override BASE = new Point(basepoint);
  static override ZERO = new Point(identity);
  static override Fp = Fq;
  static override Fn = Fr;

  static override fromBytes(bytes: Uint8Array): Point {
    const element = decode(bytes);
    if (!element) throw new RangeError('This encodes no element of the group.');
    return new Point(element);
  }

  static override fromHex(hex: string): Point {
    return Point.fromBytes(hexToBytes(hex));
  }

  static fromAffine(): never {
    throw new TypeError('An element of the group has no one pair of coordinates.');
  }

  toBytes(): Uint8Array<ArrayBuffer> {
    return encode(this.ep);
  }

  equals(other: Point): boolean {
    return equals(this.ep, other.ep);
  }

  protected assertSame(other: Point): void {
    if (!(other instanceof Point)) throw new TypeError('Expected an element of decaf377.');
  }

  protected init(point: EdwardsPoint): Point {
    return new Point(point);
  }

  override is0(): boolean {
    return this.equals(Point.ZERO);
  }
}

const hash = (...parts: Uint8Array[]): Uint8Array => expand('FROST-decaf377', concatBytes(...parts));

export const frost: FROST = createFROST({
  // The library prepends the name to each hash's domain prefix. Penumbra uses the bare prefixes, so the name is empty.
  name: '',
  Point,
  hash: message => hash(message).slice(0, 32),
  hashToScalar: (message, options) => reduceToFr(hash(options?.DST as Uint8Array, message)),
  challenge: (commitment, key, message) => hashToScalar(commitment.toBytes(), key.toBytes(), message),
});

/** The FROST identifier of the member with this Ed25519 key. */
export const identifierOf = (memberKey: Uint8Array): string =>
  bytesToHex(fieldBytes(reduceToFr(hash(utf8ToBytes('id'), memberKey))));

/** The group public key that these verifying shares give by Lagrange interpolation. */
export function jointKeyOf(shares: [identifier: string, share: Uint8Array][]): Uint8Array {
  const identifiers = shares.map(([identifier]) => reduceToFr(hexToBytes(identifier)));
  const lagrangeCoefficient = (own: bigint) =>
    identifiers.reduce(
      (weight, other) => (other === own ? weight : Fr.mul(weight, Fr.div(other, Fr.sub(other, own)))),
      1n,
    );
  return shares
    .reduce(
      (sum, [, share], i) => sum.add(Point.fromBytes(share).multiplyUnsafe(lagrangeCoefficient(identifiers[i]!))),
      Point.ZERO,
    )
    .toBytes();
}
