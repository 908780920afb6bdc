import { addressAt, addressIndexOf, transparentAddress as transparentAddressOf, walletIdOf } from '@gloam/crypto-wasm';
import { canonicalAddress, GloamError } from '@gloam/protocol';
import { randomBytes } from '@noble/hashes/utils.js';
import { bech32TransparentAddress } from '@penumbra-zone/bech32m/tpenumbra';
import { type Address, AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { required } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';
import type { View } from './methods.ts';

const RANDOMIZER_BYTES = 12;

export function addressOf(wallet: OpenWallet, index = new AddressIndex()): Address {
  const { length } = index.randomizer;
  if (length !== 0 && length !== RANDOMIZER_BYTES) {
    throw new GloamError('invalid_argument', `A randomizer has ${RANDOMIZER_BYTES} bytes, not ${length}.`);
  }
  return addressAt(wallet.viewingKey, index);
}

export const addressByIndex: View['addressByIndex'] = ({ addressIndex }, { wallet }) => ({
  address: addressOf(wallet, addressIndex),
});

export const freshAddress = (wallet: OpenWallet, account: number): Address =>
  addressAt(wallet.viewingKey, { account, randomizer: randomBytes(RANDOMIZER_BYTES) });

export const ephemeralAddress: View['ephemeralAddress'] = ({ addressIndex }, { wallet }) => ({
  address: freshAddress(wallet, addressIndex?.account ?? 0),
});

export const transparentAddress: View['transparentAddress'] = (_request, { wallet }) => {
  const { address, transmissionKey } = transparentAddressOf(wallet.viewingKey);
  return { address, encoding: bech32TransparentAddress({ inner: transmissionKey }) };
};

export const indexByAddress: View['indexByAddress'] = ({ address }, { wallet }) => ({
  addressIndex: addressIndexOf(wallet.viewingKey, canonicalAddress(required(address, 'address'))),
});

export const walletId: View['walletId'] = (_request, { wallet }) => ({
  walletId: { inner: walletIdOf(wallet.viewingKey) },
});
