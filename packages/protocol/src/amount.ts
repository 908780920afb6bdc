import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { GloamError } from './errors.ts';

/** The chain keeps amounts in 128 bits. */
export const MAX_AMOUNT = (1n << 128n) - 1n;

/** An absent amount is zero, as in protobuf. */
export const fromAmount = (amount: Amount | undefined): bigint => (amount ? (amount.hi << 64n) | amount.lo : 0n);

export function toAmount(amount: bigint): Amount {
  if (amount < 0n) throw new GloamError('out_of_range', `An amount cannot be negative, but this is ${amount}.`);
  if (amount > MAX_AMOUNT) throw new GloamError('out_of_range', `The amount ${amount} does not fit in 128 bits.`);
  return new Amount({ lo: BigInt.asUintN(64, amount), hi: amount >> 64n });
}

/**
 * Formats base units as display units of `10 ** exponent`, dropping only trailing zeros. This is the machine-readable
 * form. Use `formatNumber` for people.
 */
export function formatAmount(amount: bigint, exponent: number): string {
  if (amount < 0n) return `-${formatAmount(-amount, exponent)}`;
  const digits = amount.toString().padStart(exponent + 1, '0');
  const point = digits.length - exponent;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return digits.slice(0, point) + (fraction && `.${fraction}`);
}
