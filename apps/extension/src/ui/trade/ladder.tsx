import { ifValid, parseTypedAmount, typeAmount, wholeNumberIn } from '@gloam/protocol';
import {
  directSpread,
  drawDepth,
  ladder,
  midOf,
  orderOf,
  parseFee,
  parsePrice,
  type Spread,
} from '@gloam/protocol/trade';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { ReactNode } from 'react';
import { Depth } from '../components/depth.tsx';
import { Field } from '../components/form.tsx';
import { catalogOf } from '../data/assets.ts';
import { AmountField } from '../fields/amount.tsx';
import { useCheck } from '../fields/use-check.ts';
import { market } from '../services.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { PairFields, PriceField } from './fields.tsx';
import { useSpread } from './market-card.tsx';
import { TradeForm } from './trade-form.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { low: '', high: '', base: '', quote: '', count: '10', fee: '0.1' };

export function LadderForm(props: TradeProps): ReactNode {
  const twoAssets = useTwoAssets(props, 'ladder', BLANK);
  const { draft, account, pair, base, quote, fundsOf } = twoAssets;
  const submit = useSubmitDraft(draft);
  const { values: typed, bind } = draft;
  const spread = useSpread(pair, twoAssets.isTyped).data;
  const amountOf = (text: string, asset: Metadata): bigint => (text.trim() ? parseTypedAmount(text, asset) : 0n);

  const positionsAround = (prices: Spread): Position[] =>
    ladder(pair, {
      low: parsePrice(typed.low, pair),
      high: parsePrice(typed.high, pair),
      count: wholeNumberIn(typed.count) ?? 0,
      fee: parseFee(typed.fee),
      base: amountOf(typed.base, base),
      quote: amountOf(typed.quote, quote),
      market: midOf(prices),
    });
  const metadataOf = catalogOf([base, quote]).metadataOf;
  const orders = spread && ifValid(() => positionsAround(spread).map(position => orderOf(position, metadataOf)));

  async function open(): Promise<void> {
    const positionOpens = positionsAround(spread ?? (await directSpread(market, pair))).map(position => ({ position }));
    await submit('Ladder', [requestOrder(account, { positionOpens })]);
  }

  const amountField = (label: string, name: 'base' | 'quote', asset: Metadata) => (
    <AmountField
      label={label}
      asset={asset}
      {...bind(name)}
      funds={fundsOf(asset)}
      onMax={() => bind(name).onChange(typeAmount(fundsOf(asset).most, asset))}
    />
  );
  return (
    <TradeForm twoAssets={twoAssets} onSubmit={open}>
      <PairFields twoAssets={twoAssets} />
      <div className="pair">
        <PriceField label="Lowest price" pair={pair} {...bind('low')} />
        <PriceField label="Highest price" pair={pair} {...bind('high')} />
      </div>
      <div className="pair">
        {amountField('To buy with', 'quote', quote)}
        {amountField('To sell', 'base', base)}
      </div>
      <div className="pair">
        <Field label="Positions" inputMode="numeric" {...bind('count')} />
        <Field label="Your fee, %" inputMode="decimal" problem={useCheck(typed.fee, parseFee)} {...bind('fee')} />
      </div>
      {orders && <Depth picture={drawDepth(orders, spread)} />}
      <p className="muted small">
        Positions below the market buy, and those above it sell. Each trades back and forth, and earns your fee, until
        you close it.
      </p>
    </TradeForm>
  );
}
