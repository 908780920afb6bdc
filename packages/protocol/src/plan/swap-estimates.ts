import { readSwap } from './actions/swaps.ts';
import { nameOf, show } from './actions/words.ts';
import { readOwnAddress } from './read.ts';
import type { Case } from './warnings/case.ts';

/** What a swap will bring once it is claimed, in words that are safe to show. No plan can promise it. */
export interface SwapEstimate {
  account: number;
  amount: string;
  caveat: string;
}

export function estimateSwaps({ plan, context, quote }: Case): Promise<SwapEstimate[]> {
  const estimates = plan.actions.flatMap(({ action }) => {
    if (action.case !== 'swap') return [];
    const { swapPlaintext } = action.value;
    const { account } = readOwnAddress(context.key, swapPlaintext?.claimAddress, "swap's claim address");
    const [one, other] = readSwap(swapPlaintext).inputs;
    const trades = [
      { from: one, to: other },
      { from: other, to: one },
    ].filter(({ from }) => from.amount > 0n);
    return trades.map(async ({ from, to }) => {
      const now = await quote(from, to.assetId);
      if (!now) {
        return {
          account,
          amount: `Some ${nameOf(to, context)}`,
          caveat: 'Gloam found no price. What is unsold comes back.',
        };
      }
      const left = from.amount - now.sold;
      const unsold = left > 0n ? ` ${show({ ...from, amount: left }, context)} would come back unsold.` : '';
      const amount = `About ${show({ ...to, amount: now.bought }, context)}`;
      return { account, amount, caveat: `At the present price. A swap has no minimum.${unsold}` };
    });
  });
  return Promise.all(estimates);
}
