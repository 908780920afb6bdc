import { ChartCandlestick } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { readAssets } from '../data/assets.ts';
import { useRead } from '../data/read.ts';
import { AuctionCard, readAuctions } from './auctions.tsx';
import { PositionCard, readPositions } from './positions.tsx';

function Positions(): ReactNode {
  const query = useRead(
    ['positions'],
    signal => Promise.all([readPositions(signal), readAuctions(signal), readAssets(signal)]),
    { live: true },
  );
  return (
    <Page title="Positions and auctions">
      <Loaded query={query}>
        {([positions, auctions, assets]) => (
          <>
            {positions.map(own => (
              <PositionCard key={own.id.inner.join()} {...{ own, assets }} />
            ))}
            {auctions.map(own => (
              <AuctionCard key={own.id?.inner.join()} {...{ own, assets }} />
            ))}
            {positions.length + auctions.length === 0 && (
              <Empty icon={ChartCandlestick} title="No positions or auctions">
                What you open on a trading site shows up here, where you can close and withdraw it without that site.
              </Empty>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/positions', Component: Positions }];
