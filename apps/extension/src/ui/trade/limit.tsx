import { ifValid } from '@gloam/protocol/errors';
import { amountFor, costAt, limitOrder } from '@gloam/protocol/trade/new-orders';
import type { Side } from '@gloam/protocol/trade/order';
import { parsePrice } from '@gloam/protocol/trade/pair';
import { typeAmount } from '@gloam/protocol/typed-amount';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { show } from '../data/assets.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { planned, useTransact } from '../transact/use-transact.ts';
import { PairFields, PriceField, SideField } from './fields.tsx';
import { TradeForm } from './trade-form.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { price: '', amount: '', side: '' as Side | '' };

export function LimitForm(props: TradeProps): ReactNode {
  const transact = useTransact();
  const two = useTwoAssets(props, 'limit', BLANK);
  const { draft, account, pair, base, quote, available, most } = two;
  const { values: typed, bind } = draft;
  const side = typed.side || (two.chosen[0] === base ? 'sell' : 'buy');
  const spent = side === 'sell' ? base : quote;
  const price = ifValid(() => parsePrice(typed.price, pair));
  const total = price && ifValid(() => costAt(price, positiveAmount(typed.amount, base)));

  async function place(): Promise<void> {
    const position = limitOrder(pair, side, positiveAmount(typed.amount, base), parsePrice(typed.price, pair));
    await transact('Limit order', () => planned(account, { positionOpens: [{ position }] }), draft);
  }

  async function spendAll(): Promise<void> {
    const funds = await most(spent);
    bind('amount').onChange(typeAmount(side === 'sell' ? funds : amountFor(price!, funds), base));
  }

  return (
    <TradeForm two={two} onSubmit={place}>
      <PairFields two={two} />
      <SideField base={base} value={side} onChange={bind('side').onChange} />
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
    </TradeForm>
  );
}
