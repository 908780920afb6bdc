// The tables that say what holdings are worth, format version 1. Sync writes them; the services read them.
import type { Price } from '@gloam/protocol/portfolio/prices';
import type { Stake } from '@gloam/protocol/portfolio/stake';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { Penalty, ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { ONLY, type Table } from './table.ts';

const toJson = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value));
const fromJson = (bytes: Uint8Array): unknown => JSON.parse(new TextDecoder().decode(bytes));

export const priceId = ({ asset, numeraire }: Pick<Price, 'asset' | 'numeraire'>): string => `${asset}/${numeraire}`;

/** The last price of each asset that has traded against a numeraire, whether the wallet holds it or not. */
export const prices: Table<Price> = {
  name: 'prices',
  id: priceId,
  encode: ({ asset, numeraire, volume, worth, height }) =>
    toJson([asset, numeraire, volume, worth, height].map(String)),
  decode(bytes) {
    const [asset, numeraire, volume, worth, height] = fromJson(bytes) as [string, string, string, string, string];
    return { asset, numeraire, volume: BigInt(volume), worth: BigInt(worth), height: BigInt(height) };
  },
};

export const stake: Table<Stake> = {
  name: 'stake',
  id: () => ONLY,
  encode: ({ height, validators, penalties }) =>
    toJson([
      String(height),
      validators.map(info => bytesToHex(info.toBinary())),
      [...penalties].map(([base, { inner }]) => [base, bytesToHex(inner)]),
    ]),
  decode(bytes) {
    const [height, validators, penalties] = fromJson(bytes) as [string, string[], [string, string][]];
    return {
      height: BigInt(height),
      validators: validators.map(hex => ValidatorInfo.fromBinary(hexToBytes(hex))),
      penalties: new Map(penalties.map(([base, hex]) => [base, new Penalty({ inner: hexToBytes(hex) })])),
    };
  },
};
