import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { fullViewingKeyFromBech32m } from '@penumbra-zone/bech32m/penumbrafullviewingkey';
import { Address, AddressIndex, FullViewingKey, WalletId } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { haveVectors, signingVectors } from '../../../test-support/vectors.ts';
import { addressParts, checkAddress, joinAddress } from './address.ts';
import { fieldBytes } from './fields.ts';
import { loadOfficial } from './official/load.ts';
import { alice, bob, bytesOf } from './test-support/viewing.ts';
import {
  addressAt,
  addressIndexOf,
  parseViewingKey,
  receivesAt,
  transparentAddress,
  walletIdOf,
} from './viewing-key.ts';

const official = await loadOfficial();
const home = addressAt(alice.key, { account: 0 });
const altered = parts => joinAddress({ ...addressParts(home), ...parts });

describe('a viewing key', () => {
  it.skipIf(!haveVectors)('gives the public test wallet its two addresses', () => {
    const { fullViewingKey, address0, address1 } = signingVectors();
    const key = parseViewingKey(new FullViewingKey(fullViewingKeyFromBech32m(fullViewingKey)));
    expect([0, 1].map(account => bech32mAddress(addressAt(key, { account })))).toEqual([address0, address1]);
  });

  it("derives the official module's address for any index, and finds the index again", () => {
    const accounts = fc.integer({ min: 0, max: 2 ** 32 - 1 });
    fc.assert(
      fc.property(accounts, fc.oneof(bytesOf(0), bytesOf(12)), (account, randomizer) => {
        fc.pre(randomizer.length === 0 || randomizer.some(Boolean));
        const address = addressAt(alice.key, { account, randomizer });
        expect(address.toBinary()).toEqual(official.get_address_by_index(alice.fvk.toBinary(), account, randomizer));
        expect(addressIndexOf(alice.key, address)).toEqual(new AddressIndex({ account, randomizer }));
        expect(addressIndexOf(bob.key, address)).toBeUndefined();
      }),
      { numRuns: 30 },
    );
  });

  it('takes a randomizer of zeros as none', () => {
    expect(addressAt(alice.key, { account: 0, randomizer: new Uint8Array(12) })).toEqual(home);
  });

  it("has the official module's wallet id", () => {
    expect(walletIdOf(alice.key)).toEqual(WalletId.fromBinary(official.get_wallet_id(alice.fvk.toBinary())).inner);
  });

  it("has the official module's transparent address, in account 0", () => {
    const { address, encoding } = official.get_transparent_address(alice.fvk.toBinary());
    expect(transparentAddress(alice.key).address).toEqual(Address.fromBinary(address));
    expect(addressIndexOf(alice.key, new Address({ altBech32m: encoding }))).toEqual(new AddressIndex());
  });

  it('views an address whose clue key was swapped, but does not receive at it', () => {
    const forged = altered({ clueKey: fieldBytes(8n) });
    expect(addressIndexOf(alice.key, forged)).toEqual(new AddressIndex());
    expect([home, forged].map(address => receivesAt(alice.key, address))).toEqual([true, false]);
  });

  it('refuses a malformed key or index', () => {
    for (const inner of [new Uint8Array(63), new Uint8Array(64).fill(255), new Uint8Array(64).fill(1)]) {
      expect(() => parseViewingKey(new FullViewingKey({ inner }))).toThrow(/malformed/);
    }
    for (const account of [-1, 0.5, 2 ** 32, NaN])
      expect(() => addressAt(alice.key, { account })).toThrow(/whole number/);
    expect(() => addressAt(alice.key, { account: 0, randomizer: new Uint8Array(11) })).toThrow(/12 bytes/);
  });
});

describe('checking an address', () => {
  it('gives the same bytes for each form', () => {
    for (const form of [home, { altBech32m: bech32mAddress(home) }, { altBech32m: bech32CompatAddress(home) }]) {
      expect(checkAddress(new Address(form))).toEqual(home);
    }
  });

  it.each([
    ['an empty one', {}, /missing/],
    ['two forms at once', { inner: home.inner, altBech32m: bech32mAddress(home) }, /two forms/],
    ['a short one', { inner: home.inner.slice(1) }, /80 bytes/],
    ['a mistyped one', { altBech32m: bech32mAddress(home).slice(0, -1) }, /mistyped/],
    ['a key outside the field', altered({ transmissionKey: new Uint8Array(32).fill(255) }), /transmission key/],
    ['a key off the curve', altered({ transmissionKey: fieldBytes(2n) }), /transmission key/],
    ['the identity as its key', altered({ transmissionKey: fieldBytes(0n) }), /transmission key/],
  ])('refuses %s', (_, form, message) => {
    expect(() => checkAddress(new Address(form))).toThrow(message);
  });
});
