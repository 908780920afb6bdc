// A chain that is named as mainnet is, and holds its assets. The denominations are written out, so that a mistake in the
// bundled registry cannot hide itself.
import { allocationsFor, defaultGenesis } from '@gloam/devnet';
import { FUNDED_PHRASE } from './fixtures.ts';

const USDC_INJ = 'transfer/channel-18/erc20:0xa00C59fF5a080D2b954d0c75e46E22a0c371235a';
export const UNKNOWN = 'transfer/channel-77/ufoo';

export const MAINNET_CHANNELS = [
  { number: 2, farEnd: 89, chainId: 'noble-1' },
  { number: 4, farEnd: 79703, chainId: 'osmosis-1' },
  { number: 18, farEnd: 494, chainId: 'injective-1' },
  { number: 20, farEnd: 111093, chainId: 'osmosis-1' },
  // Anyone can open a channel, and call its chain anything.
  { number: 26, farEnd: 1, chainId: 'noble-1' },
];

/** `others` are more allocations. */
export async function mainnetGenesis(others = []) {
  const funds = Object.entries({
    [USDC_INJ]: 100_000_000n,
    'transfer/channel-2/uusdc': 40_000_000n,
    'transfer/channel-20/uosmo': 7_000_000n,
    'transfer/channel-4/uosmo': 3_000_000n,
    [UNKNOWN]: 2_500_000n,
  }).map(([denom, amount]) => ({ denom, amount }));
  const allocations = [...(await allocationsFor(FUNDED_PHRASE, funds)), ...others];
  return defaultGenesis({ chainId: 'penumbra-1', allocations });
}
