import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';

export const toHex = (bytes: Uint8Array = new Uint8Array()): string =>
  Array.from(bytes, byte => byte.toString(16).padStart(2, '0')).join('');

/** Base units as the protocol's two 64-bit halves. */
export function toAmount(baseUnits: bigint): Amount {
  if (baseUnits >> 128n) throw new RangeError(`An amount is from 0 to 2^128 - 1 base units, not ${baseUnits}.`);
  return new Amount({ lo: BigInt.asUintN(64, baseUnits), hi: baseUnits >> 64n });
}

export function checkAmount(amount: bigint): void {
  if (typeof amount !== 'bigint' || amount <= 0n) {
    throw new TypeError('The amount must be a bigint of base units above zero, such as 1_500_000n for 1.5 UM.');
  }
}
