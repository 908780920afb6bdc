import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { ChartCandlestick } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Form } from '../components/form.tsx';
import { NodeLearns } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { readAssets } from '../data/assets.ts';
import { useRead } from '../data/read.ts';
import { plural } from '../format.ts';
import { AuctionCard, readAuctions } from './auctions.tsx';
import { PositionCard, readOpenPositions, readPositions } from './positions.tsx';

/** Everyone's open positions are a large download. */
const OPEN_EVERY_MS = 30_000;

function Own({ open }: { open: ReadonlyMap<string, Position> }): ReactNode {
  const [mayName, setMayName] = useState(false);
  const query = useRead(
    ['positions', String(mayName)],
    signal => Promise.all([readPositions(open, mayName, signal), readAuctions(mayName, signal), readAssets(signal)]),
    { live: true },
  );
  return (
    <Loaded query={query}>
      {([positions, auctions, assets]) => {
        const unseen = [
          positions.unseen > 0 && `${plural(positions.unseen, 'position')} not in the list of open ones`,
          auctions.unseen > 0 && plural(auctions.unseen, 'auction'),
        ].filter(Boolean);
        const isAnyShown = positions.found.length + auctions.found.length > 0;
        return (
          <>
            {unseen.length > 0 && (
              <Card title="Not looked up">
                <Form submit="Look them up" onSubmit={() => setMayName(true)}>
                  <p>You have {unseen.join(', and ')}.</p>
                  <NodeLearns>which positions and auctions are yours, if you look them up</NodeLearns>
                </Form>
              </Card>
            )}
            {positions.found.map(own => (
              <PositionCard key={own.id.inner.join()} {...{ own, assets }} />
            ))}
            {auctions.found.map(own => (
              <AuctionCard key={own.id?.inner.join()} {...{ own, assets }} />
            ))}
            {isAnyShown && <NodeLearns>that one is yours when you start to close, end or withdraw it</NodeLearns>}
            {!isAnyShown && unseen.length === 0 && (
              <Empty icon={ChartCandlestick} title="No positions or auctions">
                What you open on a trading site shows up here, where you can close and withdraw it without that site.
              </Empty>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

const Positions = (): ReactNode => (
  <Page title="Positions and auctions">
    <Loaded query={useRead(['open positions'], readOpenPositions, { everyMs: OPEN_EVERY_MS })}>
      {open => <Own open={open} />}
    </Loaded>
  </Page>
);

export const routes: RouteObject[] = [{ path: '/positions', Component: Positions }];
