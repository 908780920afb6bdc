// Writes generated/registry.json: mainnet's channels and assets, from `chain-registry` and the table in mainnet.ts.
import { assetIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { ListedAsset, ListedChannel, Registry } from '../src/registry/registry.ts';
import { CHAINS, DATE, type CounterpartyChain, MAIN_ASSETS, NUMERAIRES, symbolOf, VERSION } from './mainnet.ts';

/** The fields of `chain-registry`'s assets that are used here. */
interface CounterpartyAsset {
  base: string;
  display: string;
  symbol: string;
  name: string;
  description?: string;
  denomUnits: { denom: string; exponent: number }[];
  images?: { png?: string; svg?: string }[];
  coingeckoId?: string;
}

const load = <T>(folder: string, file: string): T =>
  (createRequire(import.meta.url)(`chain-registry/mainnet/${folder}/${file}`) as { default: T }).default;

function channelsOf({ name, folder, active, expired = [] }: CounterpartyChain): ListedChannel[] {
  const { chainId, bech32Prefix: prefix } = load<{ chainId: string; bech32Prefix: string }>(folder, 'chain');
  const channel = (number: number, isActive: boolean) => ({ id: `channel-${number}`, name, chainId, prefix, isActive });
  return [
    ...(active ? [{ ...channel(active[0], true), farId: active[1] ? `channel-${active[1]}` : undefined }] : []),
    ...expired.map(number => channel(number, false)),
  ];
}

/** An `ibc/…` asset is itself a voucher, and would arrive under its whole path, which the package does not give. */
const assetsOn = (folder: string): CounterpartyAsset[] =>
  load<{ assets: CounterpartyAsset[] }>(folder, 'asset-list').assets.filter(
    ({ base, display, denomUnits }) => !base.startsWith('ibc/') && denomUnits.some(({ denom }) => denom === display),
  );

function listed(remote: CounterpartyAsset, symbol: string, path = ''): ListedAsset {
  const base = path + remote.base;
  const rank = MAIN_ASSETS.indexOf(base);
  return {
    id: bytesToHex(assetIdOf(base)),
    base,
    display: path + remote.display,
    denomUnits: remote.denomUnits.map(({ denom, exponent }) => ({ denom: path + denom, exponent })),
    symbol,
    name: remote.name,
    description: remote.description,
    images: remote.images?.slice(0, 1).map(({ png, svg }) => ({ png, svg })),
    coingeckoId: remote.coingeckoId,
    priority: rank < 0 ? undefined : 999_999_999_999 - rank,
  };
}

const taken = new Set(['um']);
function uniqueSymbol(symbol: string, tag: string): string {
  let unique = symbol;
  for (let n = 1; taken.has(unique.toLowerCase()); n++) unique = `${symbol}.${tag}${n > 1 ? n : ''}`;
  taken.add(unique.toLowerCase());
  return unique;
}

function assetsFrom(chain: CounterpartyChain): ListedAsset[] {
  const channels = channelsOf(chain);
  return assetsOn(chain.folder).flatMap(remote => {
    const symbol = uniqueSymbol(symbolOf(chain.folder, remote.base, remote.symbol), chain.tag);
    return channels.map(({ id, isActive }) =>
      listed(remote, isActive ? symbol : `${symbol}.${id.replace('channel-', 'ch')}`, `transfer/${id}/`),
    );
  });
}

const um = assetsOn('penumbra').find(({ base }) => base === 'upenumbra')!;
const UM_UNITS = Object.entries({ penumbra: 6, mpenumbra: 3, upenumbra: 0 });
const registry: Registry = {
  chainId: 'penumbra-1',
  version: VERSION,
  date: DATE,
  source: 'bundled',
  channels: CHAINS.flatMap(channelsOf),
  assets: [
    listed(
      { ...um, display: 'penumbra', denomUnits: UM_UNITS.map(([denom, exponent]) => ({ denom, exponent })) },
      'UM',
    ),
    ...CHAINS.flatMap(assetsFrom),
  ],
  numeraires: NUMERAIRES.map(base => bytesToHex(assetIdOf(base))),
};

const lost = MAIN_ASSETS.filter(base => !registry.assets.some(asset => asset.base === base));
if (lost.length > 0) throw new Error(`chain-registry no longer has ${lost.join(', ')}.`);

const folder = new URL('../generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('registry.json', folder), JSON.stringify(registry));
