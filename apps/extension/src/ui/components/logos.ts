import injective from '@web3icons/core/svgs/networks/background/injective.svg.js';
import kava from '@web3icons/core/svgs/networks/background/kava.svg.js';
import atom from '@web3icons/core/svgs/tokens/background/ATOM.svg.js';
import axl from '@web3icons/core/svgs/tokens/background/AXL.svg.js';
import osmo from '@web3icons/core/svgs/tokens/background/OSMO.svg.js';
import tia from '@web3icons/core/svgs/tokens/background/TIA.svg.js';
import usdc from '@web3icons/core/svgs/tokens/background/USDC.svg.js';
import usdt from '@web3icons/core/svgs/tokens/background/USDT.svg.js';

/** Matched on the whole mainnet denomination, so that an imitation gets no logo. */
const LOGOS: [RegExp, string][] = [
  [/^transfer\/(channel-18\/erc20:0xa00C59fF5a080D2b954d0c75e46E22a0c371235a|channel-2\/uusdc)$/, usdc],
  [/^transfer\/channel-21\/erc20\/tether\/usdt$/, usdt],
  [/^transfer\/channel-21\/ukava$/, kava],
  [/^transfer\/channel-(20|4)\/uosmo$/, osmo],
  [/^transfer\/channel-(22|0)\/uatom$/, atom],
  [/^transfer\/channel-(23|3)\/utia$/, tia],
  [/^transfer\/channel-(18|15)\/inj$/, injective],
  [/^transfer\/channel-(24|7)\/uaxl$/, axl],
];

export function logoOf(base: string): string | undefined {
  const svg = LOGOS.find(([pattern]) => pattern.test(base))?.[1];
  return svg && `data:image/svg+xml,${encodeURIComponent(svg)}`;
}
