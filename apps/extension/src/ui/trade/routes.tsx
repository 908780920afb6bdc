import { ArrowLeftRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, type RouteObject } from 'react-router-dom';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { Tabs } from '../components/tabs.tsx';
import { isOrdinary } from '../data/assets.ts';
import { useIsVisible } from '../data/hidden.ts';
import { useSignerLimits } from '../data/signer.ts';
import { Funded } from '../fields/funded.tsx';
import { AuctionForm } from './auction.tsx';
import { LadderForm } from './ladder.tsx';
import { LimitForm } from './limit.tsx';
import { SwapForm } from './swap.tsx';
import { useMarket } from './use-market.ts';
import { likelyCounterpart, type TradeProps } from './use-two-assets.ts';
import './trade.css';
type KindOfTrade = (props: TradeProps) => ReactNode;

const KINDS: { path: string; name: string; title: string; Form: KindOfTrade }[] = [
  { path: '/swap', name: 'Swap', title: 'Swap', Form: SwapForm },
  { path: '/limit', name: 'Limit', title: 'Limit order', Form: LimitForm },
  { path: '/ladder', name: 'Ladder', title: 'Ladder of positions', Form: LadderForm },
  { path: '/auction', name: 'Auction', title: 'Dutch auction', Form: AuctionForm },
];

function Trade({ title, Form }: { title: string; Form: KindOfTrade }): ReactNode {
  const market = useMarket();
  const isVisible = useIsVisible();
  const whyNoSwap = useSignerLimits().cannot?.swap;
  const positions = (
    <Link className="button quiet" to="/positions">
      Positions
    </Link>
  );
  return (
    <Page title={title} tools={positions}>
      <Tabs label="Kind of trade" tabs={KINDS} />

      <Funded verb="trade">
        {(holdings, first) => (
          <Loaded query={market}>
            {({ all, metadataOf }) => {
              const assets = all.filter(asset => isOrdinary(asset) && isVisible(asset));
              const other = likelyCounterpart(first.asset, assets);
              if (!other) return <Empty icon={ArrowLeftRight} title="This chain has no other asset to trade for" />;
              if (whyNoSwap && Form === SwapForm) return <Notice>{whyNoSwap}</Notice>;
              return <Form holdings={holdings} first={first} other={other} assets={assets} metadataOf={metadataOf} />;
            }}
          </Loaded>
        )}
      </Funded>
    </Page>
  );
}

export const routes: RouteObject[] = KINDS.map(({ path, ...kind }) => ({
  path,
  element: <Trade key={path} {...kind} />,
}));
