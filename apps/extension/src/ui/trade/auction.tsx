import { dutchAuction } from '@gloam/protocol/trade/new-orders';
import type { Side } from '@gloam/protocol/trade/order';
import { parsePrice } from '@gloam/protocol/trade/pair';
import { typeAmount } from '@gloam/protocol/typed-amount';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type ReactNode, useState } from 'react';
import { Choice, Form } from '../components/form.tsx';
import { keyOf } from '../data/assets.ts';
import { useBlocksIn } from '../data/time.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { view } from '../services.ts';
import { planned, useTransact } from '../transact/use-transact.ts';
import { PairFields, PriceField, SideField, useTyped } from './fields.tsx';
import { MarketCard } from './market-card.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { amount: '', first: '', last: '' };
const DURATIONS = [
  { value: 600, label: '10 min' },
  { value: 3600, label: '1 hour' },
  { value: 21_600, label: '6 hours' },
  { value: 86_400, label: '1 day' },
];
/** The chain refuses an auction that has already started, so this is the time to approve it in. */
const LEAD_SECONDS = 120;

export function AuctionForm(props: TradeProps): ReactNode {
  const [transact, blocksIn] = [useTransact(), useBlocksIn()];
  const two = useTwoAssets(props);
  const { account, pair, base, quote, available, most } = two;
  const [side, setSide] = useState<Side>(keyOf(props.first.asset) === keyOf(base) ? 'sell' : 'buy');
  const [seconds, setSeconds] = useState(3600);
  const { typed, bind, clear } = useTyped(pair, BLANK);
  const spent = side === 'sell' ? base : quote;

  async function start(): Promise<void> {
    const terms = {
      side,
      amount: positiveAmount(typed.amount, spent),
      first: parsePrice(typed.first, pair),
      last: parsePrice(typed.last, pair),
      blocks: BigInt(blocksIn(seconds)),
    };
    async function plan(): Promise<TransactionPlan[]> {
      const startHeight = (await view.status({})).fullSyncHeight + BigInt(blocksIn(LEAD_SECONDS));
      const description = dutchAuction(pair, { ...terms, startHeight });
      return planned(account, { dutchAuctionScheduleActions: [{ description }] });
    }
    if (await transact('Auction', plan)) clear();
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={start}>
      <PairFields two={two} />
      <SideField base={base} value={side} onChange={other => (setSide(other), clear())} />
      <AmountField
        label={side === 'sell' ? 'To sell' : 'To buy with'}
        asset={spent}
        available={available(spent)}
        onMax={() => void most(spent).then(amount => bind('amount').onChange(typeAmount(amount, spent)))}
        {...bind('amount')}
      />
      <div className="pair">
        <PriceField label="First price" pair={pair} {...bind('first')} />
        <PriceField label="Last price" pair={pair} {...bind('last')} />
      </div>
      <Choice label="Over about" options={DURATIONS} value={seconds} onChange={setSeconds} />
      <p className="muted small">
        It starts in two minutes. Its price then {side === 'sell' ? 'falls' : 'rises'} in steps until someone takes it.
      </p>
      <MarketCard pair={pair} isWanted={typed !== BLANK} />
    </Form>
  );
}
