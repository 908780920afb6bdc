import { ifValid, typeAmount } from '@gloam/protocol';
import { amountFor, costAt, limitOrder, parsePrice, type Side } from '@gloam/protocol/trade';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { show } from '../data/assets.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { PairFields, PriceField, SideField } from './fields.tsx';
import { TradeForm } from './trade-form.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { price: '', amount: '', side: '' as Side | '' };

export function LimitForm(props: TradeProps): ReactNode {
  const twoAssets = useTwoAssets(props, 'limit', BLANK);
  const { draft, account, pair, base, quote, fundsOf } = twoAssets;
  const submit = useSubmitDraft(draft);
  const { values: typed, bind } = draft;
  const side = typed.side || (twoAssets.chosen[0] === base ? 'sell' : 'buy');
  const spent = side === 'sell' ? base : quote;
  const { available, held, most } = fundsOf(spent);
  const price = ifValid(() => parsePrice(typed.price, pair));
  const total = price && ifValid(() => costAt(price, positiveAmount(typed.amount, base)));

  async function place(): Promise<void> {
    const position = limitOrder(pair, side, positiveAmount(typed.amount, base), parsePrice(typed.price, pair));
    await submit('Limit order', [requestOrder(account, { positionOpens: [{ position }] })]);
  }

  function spendAll(): void {
    bind('amount').onChange(typeAmount(side === 'sell' ? most : amountFor(price!, most), base));
  }

  return (
    <TradeForm twoAssets={twoAssets} onSubmit={place}>
      <PairFields twoAssets={twoAssets} />
      <SideField base={base} value={side} onChange={bind('side').onChange} />
      <div className="pair">
        <PriceField label="Price" pair={pair} {...bind('price')} />
        <AmountField asset={base} onMax={side === 'sell' || price ? spendAll : undefined} {...bind('amount')} />
      </div>
      <div className="small">
        <Facts>
          {total !== undefined && (
            <Fact name={side === 'sell' ? 'If it fills, you get' : 'You pay'}>{show(total, quote)}</Fact>
          )}
          <Fact name="Available">{show(available, spent)}</Fact>
          {held > 0n && <Fact name="Held by a waiting payment">{show(held, spent)}</Fact>}
        </Facts>
      </div>
    </TradeForm>
  );
}
