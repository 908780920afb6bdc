import { toAmount } from '@gloam/protocol/amount';
import type { Market } from '@gloam/protocol/trade/quote';
import { DexService, SimulationService } from '@penumbra-zone/protobuf';
import { serviceClient } from '../services.ts';

/** More positions than one block's swap may go through. */
const BOOK_DEPTH = 100n;

export const dex: Market = {
  async simulate(amount, from, to) {
    const input = { amount: toAmount(amount), assetId: from };
    const { output } = await serviceClient(SimulationService).simulateTrade({ input, output: to });
    return output?.traces.map(({ value }) => value) ?? [];
  },
  book: (start, end) =>
    Array.fromAsync(
      serviceClient(DexService).liquidityPositionsByPrice({ tradingPair: { start, end }, limit: BOOK_DEPTH }),
      ({ data }) => data!,
    ),
};
