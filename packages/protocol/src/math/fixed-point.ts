import { GloamError } from '../errors.ts';

/**
 * The chain's `U128x128`: an unsigned number with 128 bits on each side of the point, held as its value times 2^128.
 * Two of them compare with `<` and `===`. The brand keeps an amount from being taken for one.
 */
export type Fixed = bigint & { readonly scale: '2^128' };

const FRACTION_BITS = 128n;
const FRACTION_MASK = (1n << FRACTION_BITS) - 1n;
const LIMIT = 1n << 256n;
const BYTES = 32;

function checked(scaled: bigint): Fixed {
  if (scaled < 0n) throw new GloamError('out_of_range', 'Arithmetic underflow: the result is negative.');
  if (scaled >= LIMIT) throw new GloamError('out_of_range', 'Arithmetic overflow: the result exceeds 128 bits.');
  return scaled as Fixed;
}

export const toFixed = (amount: bigint): Fixed => checked(amount << FRACTION_BITS);

export const ZERO = toFixed(0n);
export const ONE = toFixed(1n);

export const add = (x: Fixed, y: Fixed): Fixed => checked(x + y);

export const subtract = (x: Fixed, y: Fixed): Fixed => checked(x - y);

/** Truncates, as `divide` does, so a formula matches the chain only if it keeps the chain's order of operations. */
export const multiply = (x: Fixed, y: Fixed): Fixed => checked((x * y) >> FRACTION_BITS);

export function divide(x: Fixed, y: Fixed): Fixed {
  if (y === ZERO) throw new GloamError('out_of_range', 'Division by zero.');
  return checked((x << FRACTION_BITS) / y);
}

/** The quotient of two amounts. */
export const ratio = (numerator: bigint, denominator: bigint): Fixed =>
  divide(toFixed(numerator), toFixed(denominator));

export const roundDown = (x: Fixed): bigint => x >> FRACTION_BITS;

/** Overflows when the next integer is 2^128. */
export const roundUp = (x: Fixed): bigint => roundDown(checked(x + FRACTION_MASK));

/** `amount` times `factor`, rounded down. */
export const applyToAmount = (factor: Fixed, amount: bigint): bigint => roundDown(multiply(toFixed(amount), factor));

/** Big-endian, so that the bytes sort as the numbers do. */
export const fixedToBytes = (x: Fixed): Uint8Array =>
  Uint8Array.from({ length: BYTES }, (_, index) => Number(BigInt.asUintN(8, x >> BigInt(8 * (BYTES - 1 - index)))));

export function fixedFromBytes(bytes: Uint8Array): Fixed {
  if (bytes.length !== BYTES) {
    throw new GloamError('invalid_argument', `A fixed-point number has ${BYTES} bytes, but this has ${bytes.length}.`);
  }
  return checked(bytes.reduce((scaled, byte) => (scaled << 8n) | BigInt(byte), 0n));
}
