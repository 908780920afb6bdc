import { unitOf } from '@gloam/protocol/assets';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { type Assets, exponentOf, show, showRoughly } from '../data/assets.ts';
import type { Quote } from '@gloam/protocol/trade/quote';
import { percent } from '@gloam/protocol/rounding';

/** In percent. A fee and an impact that take this much together get a warning. */
const DEAR = 5n;

interface QuoteCardProps {
  quote: Quote;
  from: Metadata;
  to: Metadata;
  metadataOf: Assets['metadataOf'];
}

export function QuoteCard({ quote, from, to, metadataOf }: QuoteCardProps): ReactNode {
  const { input, output, unfilled, routes, fee, impact } = quote;
  const filled = input - unfilled;
  const lost = (100n * fee.numerator) / fee.denominator + (100n * impact.numerator) / (impact.denominator || 1n);
  return (
    <Card title="Quote">
      <Facts>
        <Fact name="You pay">{show(input, from)}</Fact>
        <Fact name="You get about">
          <span className="amount">{show(output, to)}</span>
        </Fact>
        <Fact name="Price">
          {show(10n ** BigInt(exponentOf(from)), from)} ≈{' '}
          {showRoughly((output * 10n ** BigInt(exponentOf(from))) / filled, to)}
        </Fact>
        <Fact name="Route">
          {routes.map(({ assets, input }, i) => (
            <p key={i}>
              {assets.map(assetId => unitOf({ assetId, metadata: metadataOf(assetId) }).name).join(' → ')}
              {routes.length > 1 && ` (${percent(input, filled)})`}
            </p>
          ))}
        </Fact>
        <Fact name="Trading fees">{percent(fee.numerator, fee.denominator)}</Fact>
        <Fact name="Price impact">{percent(impact.numerator, impact.denominator)}</Fact>
      </Facts>
      {unfilled > 0n && <Notice tone="warn">{show(unfilled, from)} would find no buyer, and come back to you.</Notice>}
      {lost >= DEAR && <Notice tone="warn">Fees and price impact take a large share of this swap.</Notice>}
      <p className="muted small">
        A swap has no limit price: it gets what its block gives, which may differ from this.
      </p>
    </Card>
  );
}
