// What `chain-registry` does not know about Penumbra's mainnet. Change `DATE` with anything here, or with that package.

export const DATE = '2026-12-24';
/** The version of the signed registry that this table was checked against. No older one is accepted. */
export const VERSION = '13.4.0';

export interface CounterpartyChain {
  name: string;
  /** Its folder in `chain-registry`. */
  folder: string;
  /** The number of the active channel, and its number on the counterparty chain if that is known. */
  active?: [channel: number, farEnd?: number];
  expired?: number[];
  /** A suffix that distinguishes this chain's asset from another chain's asset with the same symbol. */
  tag: string;
}

/** In the order in which the wallet lists them. When two assets share a symbol, the later chain's gets a suffix. */
export const CHAINS: CounterpartyChain[] = [
  { name: 'Injective', folder: 'injective', active: [18, 494], expired: [15], tag: 'inj' },
  { name: 'Osmosis', folder: 'osmosis', active: [20, 111093], expired: [4], tag: 'osmo' },
  { name: 'Cosmos Hub', folder: 'cosmoshub', active: [22, 1934], expired: [0], tag: 'hub' },
  { name: 'Celestia', folder: 'celestia', active: [23, 701], expired: [3], tag: 'tia' },
  { name: 'Kava', folder: 'kava', active: [21, 162], tag: 'kava' },
  { name: 'Axelar', folder: 'axelar', active: [24, 198], expired: [7], tag: 'axl' },
  { name: 'Noble', folder: 'noble', active: [2, 89], tag: 'n' },
  { name: 'Terp Network', folder: 'terpnetwork', active: [25], tag: 'terp' },
  { name: 'Stride', folder: 'stride', expired: [8], tag: 'stride' },
  { name: 'Neutron', folder: 'neutron', expired: [9], tag: 'neutron' },
  { name: 'dYdX', folder: 'dydx', expired: [16], tag: 'dydx' },
];

/** A bridged or pooled token must not pass for the coin that backs it. */
export function symbolOf(folder: string, base: string, symbol: string): string {
  if (folder === 'axelar' && base !== 'uaxl') {
    const network = /^(polygon|avalanche|arbitrum|optimism|base)-/.exec(base)?.[1];
    return `axl${symbol.replace(/^axl/, '')}${network ? `.${network}` : ''}`;
  }
  if (folder === 'osmosis' && base.endsWith('/wbtc')) return 'osmoWBTC';
  if (folder === 'kava' && base === 'erc20/tether/usdt') return 'USDT.kava';
  return /\/alloyed\/(all\w+)$/.exec(base)?.[1] ?? symbol;
}

const USDC_INJECTIVE = 'transfer/channel-18/erc20:0xa00C59fF5a080D2b954d0c75e46E22a0c371235a';
const USDC_NOBLE = 'transfer/channel-2/uusdc';

export const NUMERAIRES = [USDC_INJECTIVE, USDC_NOBLE];

/** The assets that lists show first, in this order. */
export const MAIN_ASSETS = [
  'upenumbra',
  ...NUMERAIRES,
  'transfer/channel-21/erc20/tether/usdt',
  'transfer/channel-20/uosmo',
  'transfer/channel-22/uatom',
  'transfer/channel-23/utia',
  'transfer/channel-18/inj',
];
