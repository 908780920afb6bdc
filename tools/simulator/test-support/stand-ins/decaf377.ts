// The same group. Square roots in BigInt are slow, and the wallet and the devnet take those of the same few points.
import * as real from '../../../../packages/crypto-wasm/src/decaf377.ts';
import { memoized, textOf } from './memo.ts';

export * from '../../../../packages/crypto-wasm/src/decaf377.ts';

export const decode = memoized(real.decode, textOf);
export const encodeToCurve = memoized(real.encodeToCurve, String);

export function encode(point) {
  const bytes = real.encode(point);
  decode.remember(textOf(bytes), point);
  return bytes;
}
