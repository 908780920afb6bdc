import { amountFor, costAt, limitOrder } from '@gloam/protocol/trade/new-orders';
import type { Side } from '@gloam/protocol/trade/order';
import { parsePrice } from '@gloam/protocol/trade/pair';
import { typeAmount } from '@gloam/protocol/typed-amount';
import { type ReactNode, useState } from 'react';
import { Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { keyOf, show } from '../data/assets.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { ifValid } from '../fields/use-check.ts';
import { planned, useTransact } from '../transact/use-transact.ts';
import { PairFields, PriceField, SideField, useTyped } from './fields.tsx';
import { MarketCard } from './market-card.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { price: '', amount: '' };

export function LimitForm(props: TradeProps): ReactNode {
  const transact = useTransact();
  const two = useTwoAssets(props);
  const { account, pair, base, quote, available, most } = two;
  const [side, setSide] = useState<Side>(keyOf(props.first.asset) === keyOf(base) ? 'sell' : 'buy');
  const { typed, bind, clear } = useTyped(pair, BLANK);
  const spent = side === 'sell' ? base : quote;
  const price = ifValid(() => parsePrice(typed.price, pair));
  const total = price && ifValid(() => costAt(price, positiveAmount(typed.amount, base)));

  async function place(): Promise<void> {
    const position = limitOrder(pair, side, positiveAmount(typed.amount, base), parsePrice(typed.price, pair));
    if (await transact('Limit order', () => planned(account, { positionOpens: [{ position }] }))) clear();
  }

  async function spendAll(): Promise<void> {
    const funds = await most(spent);
    bind('amount').onChange(typeAmount(side === 'sell' ? funds : amountFor(price!, funds), base));
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={place}>
      <PairFields two={two} />
      <SideField base={base} value={side} onChange={setSide} />
      <div className="pair">
        <PriceField label="Price" pair={pair} {...bind('price')} />
        <AmountField
          asset={base}
          onMax={side === 'sell' || price ? () => void spendAll() : undefined}
          {...bind('amount')}
        />
      </div>
      <div className="small">
        <Facts>
          {total !== undefined && (
            <Fact name={side === 'sell' ? 'If it fills, you get' : 'You pay'}>{show(total, quote)}</Fact>
          )}
          <Fact name="Available">{show(available(spent), spent)}</Fact>
        </Facts>
      </div>
      <MarketCard pair={pair} isWanted={typed !== BLANK} />
    </Form>
  );
}
