// Amounts as they are encoded in hashes and ciphertexts: 128-bit integers, little-endian.
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';

export const integerOf = (amount: Amount | undefined): bigint => (amount ? (amount.hi << 64n) + amount.lo : 0n);

export const amountOf = (value: bigint): Amount => new Amount({ lo: BigInt.asUintN(64, value), hi: value >> 64n });

export const amountBytes = (amount: Amount | undefined): Uint8Array => numberToBytesLE(integerOf(amount), 16);

export const amountFromBytes = (bytes: Uint8Array): Amount => amountOf(bytesToNumberLE(bytes));
