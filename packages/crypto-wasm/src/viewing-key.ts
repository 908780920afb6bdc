// The keys that derive from a full viewing key, and the addresses that they own.
import { ecb } from '@noble/ciphers/aes.js';
import { equalBytes } from '@noble/curves/utils.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { type Address, AddressIndex, type FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { type AddressParts, addressParts, diversifiedBase, joinAddress, transparentAddressOf } from './address.ts';
import { expand } from './blake.ts';
import { fieldBytes, Fr, parseFq, reduceToFq, reduceToFr } from './fields.ts';
import { BASEPOINT, isElement, multiply } from './group.ts';
import { poseidon } from './poseidon.ts';

/** Plain data, so that it can be posted to a worker. It reveals all of a wallet's activity, but cannot spend. */
export interface ViewingKey {
  /** Verifies spend signatures. */
  readonly ak: Uint8Array;
  /** Derives nullifiers. */
  readonly nk: bigint;
  /** Decrypts incoming notes. */
  readonly ivk: bigint;
  /** Decrypts what the wallet sent. */
  readonly ovk: Uint8Array;
  /** Encrypts an address index into a diversifier. */
  readonly dk: Uint8Array;
  /** If set, the key recognises only these accounts' addresses, and treats the other accounts' as external. */
  readonly accounts?: ReadonlySet<number>;
}

const IVK_DOMAIN = reduceToFq(utf8ToBytes('penumbra.derive.ivk'));
const WALLET_ID_DOMAIN = reduceToFq(utf8ToBytes('Penumbra_HashFVK'));
const RANDOMIZER_BYTES = 12;

const isZero = (bytes: Uint8Array): boolean => bytes.every(byte => byte === 0);
const indexCipher = (key: ViewingKey) => ecb(key.dk, { disablePadding: true });
const transmissionKeyOf = (key: ViewingKey, diversifier: Uint8Array): Uint8Array =>
  multiply(diversifiedBase(diversifier), key.ivk)!;

/** The incoming viewing key, before it is reduced to a scalar. */
export const incomingKeyHash = ({ ak, nk }: Pick<ViewingKey, 'ak' | 'nk'>): bigint =>
  poseidon(IVK_DOMAIN, [nk, reduceToFq(ak)]);

export function parseViewingKey({ inner }: FullViewingKey): ViewingKey {
  const ak = Uint8Array.from(inner.subarray(0, 32));
  const nkBytes = inner.subarray(32);
  const nk = parseFq(nkBytes);
  if (nk === undefined || !isElement(ak)) throw new RangeError('The full viewing key is malformed.');
  return {
    ak,
    nk,
    ivk: Fr.create(incomingKeyHash({ ak, nk })),
    ovk: expand('Penumbra_DeriOVK', ak, nkBytes).slice(0, 32),
    dk: expand('Penumbra_DerivDK', ak, nkBytes).slice(0, 16),
  };
}

/** The bytes of the wallet's `WalletId`. */
export const walletIdOf = (key: ViewingKey): Uint8Array<ArrayBuffer> =>
  fieldBytes(poseidon(WALLET_ID_DOMAIN, [key.nk, reduceToFq(key.ak)]));

function clueKeyOf(key: ViewingKey, diversifier: Uint8Array): Uint8Array {
  const detectionKey = reduceToFr(expand('PenumbraExpndFMD', diversifier, fieldBytes(key.ivk)));
  return multiply(BASEPOINT, detectionKey)!;
}

/** The address of an account. A randomizer gives another address of that account, which nobody can link to it. */
export function addressAt(
  key: ViewingKey,
  { account, randomizer }: { account: number; randomizer?: Uint8Array },
): Address {
  if (account !== account >>> 0) throw new RangeError(`An account is a whole number below 2³², not ${account}.`);
  if (randomizer?.length && randomizer.length !== RANDOMIZER_BYTES) {
    throw new RangeError(`A randomizer has ${RANDOMIZER_BYTES} bytes, not ${randomizer.length}.`);
  }
  const index = new Uint8Array(16);
  new DataView(index.buffer).setUint32(0, account, true);
  index.set(randomizer ?? [], 4);
  const diversifier = indexCipher(key).encrypt(index);
  return joinAddress({
    diversifier,
    transmissionKey: transmissionKeyOf(key, diversifier),
    clueKey: clueKeyOf(key, diversifier),
  });
}

/** The wallet's one transparent address, which belongs to account 0. Its text form holds only `transmissionKey`. */
export function transparentAddress(key: ViewingKey): { address: Address; transmissionKey: Uint8Array } {
  const transmissionKey = transmissionKeyOf(key, new Uint8Array(16));
  return { address: transparentAddressOf(transmissionKey), transmissionKey };
}

/** Decrypts a diversifier to its address index. The result is meaningless unless the diversifier is the wallet's. */
function indexOf(key: ViewingKey, diversifier: Uint8Array): AddressIndex {
  if (isZero(diversifier)) return new AddressIndex();
  const index = Uint8Array.from(indexCipher(key).decrypt(diversifier));
  const randomizer = index.slice(4);
  return new AddressIndex({
    account: new DataView(index.buffer).getUint32(0, true),
    ...(!isZero(randomizer) && { randomizer }),
  });
}

/** Whether the wallet can decrypt what is sent to an address. */
export const viewsAddress = (key: ViewingKey, parts: AddressParts): boolean =>
  (key.accounts?.has(indexOf(key, parts.diversifier).account) ?? true) &&
  equalBytes(parts.transmissionKey, transmissionKeyOf(key, parts.diversifier));

/**
 * Whether the wallet could have issued exactly this address. `viewsAddress` is not enough, because a sender can replace
 * the clue key.
 */
export function isIssuedAddress(key: ViewingKey, parts: AddressParts): boolean {
  if (!viewsAddress(key, parts)) return false;
  if (!isZero(parts.diversifier)) return equalBytes(parts.clueKey, clueKeyOf(key, parts.diversifier));
  // The zero diversifier counts as index 0, so the protocol's scanner also accepts that index's clue key.
  return (
    isZero(parts.clueKey) || equalBytes(parts.clueKey, clueKeyOf(key, indexCipher(key).encrypt(new Uint8Array(16))))
  );
}

/**
 * The index of an address that the wallet views, or undefined for anyone else's. Its randomizer is empty unless the
 * address is a one-time one. Throws if the address is malformed.
 */
export function addressIndexOf(key: ViewingKey, address: Address | undefined): AddressIndex | undefined {
  const parts = addressParts(address);
  return viewsAddress(key, parts) ? indexOf(key, parts.diversifier) : undefined;
}

/**
 * Whether the scanner would credit the wallet with a note sent to `address`. `addressIndexOf` is less strict, so use
 * this before counting an output as the wallet's own. Throws if the address is malformed.
 */
export const receivesAt = (key: ViewingKey, address: Address | undefined): boolean =>
  isIssuedAddress(key, addressParts(address));
