import type { ReactNode } from 'react';
import { Form } from '../components/form.tsx';
import { MarketCard } from './market-card.tsx';
import type { TwoAssets } from './use-two-assets.ts';

/** A form beside its pair's market. */
export const TradeForm = ({
  twoAssets,
  onSubmit,
  children,
}: {
  twoAssets: Pick<TwoAssets<object>, 'pair' | 'isTyped'>;
  onSubmit: () => Promise<void>;
  children: ReactNode;
}): ReactNode => (
  <div className="stack columns">
    <Form submit="Review" working="Planning…" onSubmit={onSubmit}>
      {children}
    </Form>
    <MarketCard pair={twoAssets.pair} isWanted={twoAssets.isTyped} />
  </div>
);
