// The three parts of an address, and their 80-byte jumbled encoding.
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { addressFromBech32m } from '@penumbra-zone/bech32m/penumbra';
import { compatAddressFromBech32 } from '@penumbra-zone/bech32m/penumbracompat1';
import { transparentAddressFromBech32 } from '@penumbra-zone/bech32m/tpenumbra';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { expand } from './blake.ts';
import { parseFq, reduceToFq } from './fields.ts';
import { isElement, mapToGroup } from './group.ts';

export const ADDRESS_BYTES = 80;

export interface AddressParts {
  diversifier: Uint8Array;
  transmissionKey: Uint8Array;
  clueKey: Uint8Array;
}

// F4Jumble (Zcash's ZIP 316) is a Feistel network of rounds G and H, so the same rounds in reverse undo it.
type Round = readonly ['G' | 'H', number];
const JUMBLE: Round[] = [
  ['G', 0],
  ['H', 0],
  ['G', 1],
  ['H', 1],
];
const UNJUMBLE = JUMBLE.toReversed();

function feistel(input: Uint8Array, rounds: Round[]): Uint8Array<ArrayBuffer> {
  const bytes = Uint8Array.from(input);
  const left = bytes.subarray(0, ADDRESS_BYTES / 2);
  const right = bytes.subarray(ADDRESS_BYTES / 2);
  for (const [name, index] of rounds) {
    const [source, target, dkLen] = name === 'G' ? [left, right, 64] : [right, left, left.length];
    const personalization = Uint8Array.of(...utf8ToBytes(`UA_F4Jumble_${name}`), index, 0, 0);
    const mask = blake2b(source, { personalization, dkLen });
    target.set(target.map((byte, i) => byte ^ mask[i]!));
  }
  return bytes;
}

export const joinAddress = ({ diversifier, transmissionKey, clueKey }: AddressParts): Address =>
  new Address({ inner: feistel(concatBytes(diversifier, transmissionKey, clueKey), JUMBLE) });

/**
 * The parts of an address's bytes, or undefined if the chain would not parse them. It is less strict than
 * `checkAddress`.
 */
export function splitAddress(bytes: Uint8Array): AddressParts | undefined {
  if (bytes.length !== ADDRESS_BYTES) return undefined;
  const plain = feistel(bytes, UNJUMBLE);
  const parts = { diversifier: plain.slice(0, 16), transmissionKey: plain.slice(16, 48), clueKey: plain.slice(48) };
  return parseFq(parts.transmissionKey) === undefined ? undefined : parts;
}

/** A transparent address is a transmission key alone: its diversifier and clue key are zero. */
export const transparentAddressOf = (transmissionKey: Uint8Array): Address =>
  joinAddress({ diversifier: new Uint8Array(16), transmissionKey, clueKey: new Uint8Array(32) });

function bytesOfText(text: string): Uint8Array {
  try {
    if (text.startsWith('tpenumbra')) return transparentAddressOf(transparentAddressFromBech32(text).inner).inner;
    return (text.startsWith('penumbracompat') ? compatAddressFromBech32(text) : addressFromBech32m(text)).inner;
  } catch (cause) {
    throw new RangeError('The address is mistyped, or is not a Penumbra address.', { cause });
  }
}

/** The 80 bytes of an address given as bytes or in any of its three text forms. Throws if it is malformed. */
export function addressBytes(address: Address | undefined): Uint8Array {
  if (!address || (address.inner.length === 0 && !address.altBech32m)) throw new RangeError('The address is missing.');
  if (address.inner.length > 0 && address.altBech32m)
    throw new RangeError('The address is given in two forms at once.');
  const bytes = address.altBech32m ? bytesOfText(address.altBech32m) : address.inner;
  if (bytes.length !== ADDRESS_BYTES)
    throw new RangeError(`An address has ${ADDRESS_BYTES} bytes, not ${bytes.length}.`);
  return bytes;
}

/** The parts of an address in any form. Throws if the chain would not parse it. */
export function addressParts(address: Address | undefined): AddressParts {
  const parts = splitAddress(addressBytes(address));
  if (!parts) throw new RangeError('The address has an invalid transmission key.');
  return parts;
}

/**
 * Returns the address as bytes, or throws the reason that a note cannot be sent to it. The identity is refused as a
 * transmission key, because anyone could read a note sent to it and nobody could spend it.
 */
export function checkAddress(address: Address | undefined): Address {
  const parts = addressParts(address);
  if (!isElement(parts.transmissionKey) || parts.transmissionKey.every(byte => byte === 0)) {
    throw new RangeError('The address has an invalid transmission key.');
  }
  return joinAddress(parts);
}

export const diversifierSeed = (diversifier: Uint8Array): bigint => reduceToFq(expand('Penumbra_Divrsfy', diversifier));

/** The encoding of the base point that an address's keys are multiples of. */
export const diversifiedBase = (diversifier: Uint8Array): Uint8Array<ArrayBuffer> =>
  mapToGroup(diversifierSeed(diversifier));
