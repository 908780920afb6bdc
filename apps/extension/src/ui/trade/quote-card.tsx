import { type MetadataLookup, percent, unitOf } from '@gloam/protocol';
import { IMPACT, type Pair, type Quote, rateOf, reaches } from '@gloam/protocol/trade';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { show } from '../data/assets.ts';

interface QuoteCardProps {
  quote: Quote;
  pair: Pair;
  from: Metadata;
  metadataOf: MetadataLookup;
}

function toneOf(impact: Quote['impact']): 'bad' | 'warn' | undefined {
  if (reaches(impact, IMPACT.heavy)) return 'bad';
  return reaches(impact, IMPACT.high) ? 'warn' : undefined;
}

export function QuoteCard({ quote, pair, from, metadataOf }: QuoteCardProps): ReactNode {
  const { input, unfilled, routes, fee, impact } = quote;
  const tone = toneOf(impact);
  return (
    <section className="card stack tight small" aria-label="Quote">
      <Facts>
        <Fact name="Rate">{rateOf(quote, pair, from.penumbraAssetId!)}</Fact>
        <Fact name="Price impact">
          <span className={tone && `amount ${tone}`}>
            {percent(impact.numerator, impact.denominator)}
            {tone && ', which is high'}
          </span>
        </Fact>
        <Fact name="Trading fees">{percent(fee.numerator, fee.denominator)}</Fact>
        <Fact name="Route">
          {routes.map(({ assets, input: share }, i) => (
            <p key={i}>
              {assets.map(assetId => unitOf({ assetId, metadata: metadataOf(assetId) }).name).join(' → ')}
              {routes.length > 1 && ` (${percent(share, input - unfilled)})`}
            </p>
          ))}
        </Fact>
      </Facts>
      {unfilled > 0n && <Notice tone="warn">{show(unfilled, from)} would find no buyer, and come back to you.</Notice>}
      <p className="muted">A swap gets what its block gives, which may differ. To set a price, use a limit order.</p>
    </section>
  );
}
