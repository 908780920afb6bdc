import { showSpread } from '@gloam/protocol/plan';
import { directSpread, midOf, type Pair, pairKey, pairName, type Spread } from '@gloam/protocol/trade';
import type { UseQueryResult } from '@tanstack/react-query';
import { ChartCandlestick } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { NodeLearns } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { market } from '../services.ts';
import { PriceChart } from './price-chart.tsx';

const SPREAD_EVERY_MS = 10_000;

export const useSpread = (pair: Pair, enabled: boolean): UseQueryResult<Spread> =>
  useRead(['spread', pairKey(pair)], () => directSpread(market, pair), { enabled, everyMs: SPREAD_EVERY_MS });

/** A form starts on a pair that the user holds, so the node is asked nothing until they type, or ask to see it. */
export function MarketCard({ pair, isWanted }: { pair: Pair; isWanted: boolean }): ReactNode {
  const [isAsked, setIsAsked] = useState(false);
  if (isWanted && !isAsked) setIsAsked(true);
  const spread = useSpread(pair, isAsked);
  if (!isAsked) {
    return (
      <div className="stack tight">
        <button type="button" onClick={() => setIsAsked(true)}>
          <ChartCandlestick />
          Show the {pairName(pair)} market
        </button>
        <NodeLearns>the pair when you type, or look at its market</NodeLearns>
      </div>
    );
  }
  return (
    <Card title={`${pairName(pair)} market`}>
      <Loaded query={spread}>
        {prices => <p className="amount">{midOf(prices) ? showSpread(prices, pair) : 'No positions in this pair'}</p>}
      </Loaded>
      <PriceChart pair={pair} />
    </Card>
  );
}
