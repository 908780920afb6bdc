import { dutchAuction, parsePrice, type Side } from '@gloam/protocol/trade';
import { typeAmount } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { Choice } from '../components/form.tsx';
import { useSignerLimits } from '../data/signer.ts';
import { useBlocksIn } from '../data/time.ts';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { view } from '../services.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { PairFields, PriceField, SideField } from './fields.tsx';
import { TradeForm } from './trade-form.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { amount: '', first: '', last: '', side: '' as Side | '', seconds: 3600 };
const DURATIONS = [
  { value: 600, label: '10 min' },
  { value: 3600, label: '1 hour' },
  { value: 21_600, label: '6 hours' },
  { value: 86_400, label: '1 day' },
];
/**
 * The delay before an auction starts. The chain refuses one that has already started, so the user must approve and sign
 * within it.
 */
const USUAL_LEAD_MINUTES = 2;

export function AuctionForm(props: TradeProps): ReactNode {
  const blocksIn = useBlocksIn();
  const leadMinutes = useSignerLimits().minutesToSign ?? USUAL_LEAD_MINUTES;
  const twoAssets = useTwoAssets(props, 'auction', BLANK);
  const { draft, account, pair, base, quote, fundsOf } = twoAssets;
  const submit = useSubmitDraft(draft);
  const { values: typed, bind } = draft;
  const side = typed.side || (twoAssets.chosen[0] === base ? 'sell' : 'buy');
  const spent = side === 'sell' ? base : quote;

  async function start(): Promise<void> {
    const terms = {
      side,
      amount: positiveAmount(typed.amount, spent),
      first: parsePrice(typed.first, pair),
      last: parsePrice(typed.last, pair),
      blocks: BigInt(blocksIn(typed.seconds)),
    };
    const startHeight = (await view.status({})).fullSyncHeight + BigInt(blocksIn(leadMinutes * 60));
    const description = dutchAuction(pair, { ...terms, startHeight });
    await submit('Auction', [requestOrder(account, { dutchAuctionScheduleActions: [{ description }] })]);
  }

  return (
    <TradeForm twoAssets={twoAssets} onSubmit={start}>
      <PairFields twoAssets={twoAssets} />
      <SideField base={base} value={side} onChange={other => draft.change({ ...BLANK, side: other })} />
      <AmountField
        label={side === 'sell' ? 'To sell' : 'To buy with'}
        asset={spent}
        funds={fundsOf(spent)}
        onMax={() => draft.change({ amount: typeAmount(fundsOf(spent).most, spent) })}
        {...bind('amount')}
      />
      <div className="pair">
        <PriceField label="First price" pair={pair} {...bind('first')} />
        <PriceField label="Last price" pair={pair} {...bind('last')} />
      </div>
      <Choice label="Over about" options={DURATIONS} {...bind('seconds')} />
      <p className="muted small">
        It starts in {leadMinutes} minutes. Its price then {side === 'sell' ? 'falls' : 'rises'} in steps until someone
        takes it.
      </p>
    </TradeForm>
  );
}
