import { type CallOptions, createClient, type Transport } from '@connectrpc/connect';
import { DexService, SimulationService } from '@penumbra-zone/protobuf';
import { toAmount } from '../amount.ts';
import type { Market } from './quote.ts';

/** More positions than one block's swap may go through. */
const BOOK_DEPTH = 100n;

/** A `Market` that queries a node. */
export const marketOn = (transport: Transport, options: CallOptions = {}): Market => ({
  async simulate(amount, from, to) {
    const input = { amount: toAmount(amount), assetId: from };
    const routing = { setting: { case: 'default', value: {} } } as const;
    const reply = await createClient(SimulationService, transport).simulateTrade(
      { input, output: to, routing },
      options,
    );
    return reply.output?.traces.map(({ value }) => value) ?? [];
  },
  async book(start, end) {
    const request = { tradingPair: { start, end }, limit: BOOK_DEPTH };
    const positions = [];
    for await (const { data } of createClient(DexService, transport).liquidityPositionsByPrice(request, options)) {
      if (data) positions.push(data);
    }
    return positions;
  },
});
