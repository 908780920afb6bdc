// The devnet does not run auctions, but the recorded chain has some, and they trade through the DEX: at each step, an
// auction closes its position and opens a cheaper one (penumbra-sdk-auction, dutch_auction.rs). This file imitates only
// that, so that a replay matches the recording.
import { auctionIdOf, fromAmount } from '@gloam/protocol';
import { assetOf } from '../../core/assets.ts';
import { closePosition, findPosition, offerOf } from '../positions.ts';
import { idOf, open, run } from './market.ts';

export function createAuctions() {
  const running = new Set();

  function retire(state, auction) {
    if (!auction.positionId) return;
    closePosition(state, auction.positionId);
    auction.amount = offerOf(findPosition(state, auction.positionId), auction.buys).reserves.r2;
  }

  function step(state, auction, index) {
    const { stepCount, maxOutput, minOutput, input } = auction.description;
    retire(state, auction);
    if (index >= stepCount || auction.amount === 0n) return running.delete(auction);
    const asked = (stepCount - index - 1n) * fromAmount(maxOutput) + index * fromAmount(minOutput);
    const action = open({ ...auction, price: [asked, (stepCount - 1n) * fromAmount(input.amount)], closeOnFill: true });
    auction.positionId = idOf(action).inner;
    run(state, action);
  }

  /** Call it in every block, with all of its actions. */
  return (state, height, actions) => {
    for (const { case: kind, value } of actions.map(({ action }) => action)) {
      if (kind === 'actionDutchAuctionSchedule') {
        const { description } = value;
        const [sells, buys] = [description.input.assetId, description.outputId].map(assetOf);
        running.add({ description, sells, buys, amount: fromAmount(description.input.amount) });
      } else if (kind === 'actionDutchAuctionEnd') {
        const auction = [...running].find(({ description }) => auctionIdOf(description).equals(value.auctionId));
        if (running.delete(auction)) retire(state, auction);
      }
    }
    for (const auction of running) {
      const { startHeight, endHeight, stepCount } = auction.description;
      const elapsed = height - startHeight;
      const length = (endHeight - startHeight) / stepCount;
      if (elapsed > 0n && elapsed % length === 0n) step(state, auction, elapsed / length);
    }
  };
}
