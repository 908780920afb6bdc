import { getBaseUnits } from '@gloam/client/getters';
import { formatValue, quantityOf, unitOf } from '@gloam/protocol';
import type { SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { ArrowLeftRight, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName } from '../data/accounts.ts';
import { keyOf, useAssets } from '../data/assets.ts';
import type { Holding } from '../data/holdings.ts';
import { isOnItsWay, usePayments } from '../data/payments.ts';
import { useRead } from '../data/read.ts';
import { showStake } from '../data/stake.ts';
import { useTimeUntil } from '../data/time.ts';
import { type Unbonding, useUnbonding } from '../data/unbonding.ts';
import { view } from '../services.ts';
import { PaymentItem } from './payment-item.tsx';

const readUnclaimed = async (signal: AbortSignal): Promise<SwapPlaintext[]> =>
  (await Array.fromAsync(view.unclaimedSwaps({}, { signal }))).flatMap(({ swap }) => swap?.swap ?? []);

function UnclaimedSwap({ swap: { tradingPair, delta1I, delta2I } }: { swap: SwapPlaintext }): ReactNode {
  const { metadataOf = () => undefined } = useAssets().data ?? {};

  const sides = [
    quantityOf(getBaseUnits.optional()(delta1I) ?? 0n, tradingPair!.asset1!, metadataOf),
    quantityOf(getBaseUnits.optional()(delta2I) ?? 0n, tradingPair!.asset2!, metadataOf),
  ] as const;
  const [sold, bought] = sides[0].amount > 0n ? sides : [sides[1], sides[0]];
  return (
    <Item
      icon={<ArrowLeftRight />}
      title={<Money>{`Unclaimed swap of ${formatValue(sold)} for ${unitOf(bought).name}`}</Money>}
      detail="Gloam claims it for you once it is synced"
    />
  );
}

function UnbondingStake({ stake }: { stake: Unbonding }): ReactNode {
  const timeUntil = useTimeUntil();
  const nameOf = useAccountName();
  return (
    <Item
      to={`/staking?account=${stake.account}`}
      icon={<Hourglass />}
      title={<Money>{`${showStake(stake)} ${stake.isFree ? 'ready to claim' : 'unbonding'}`}</Money>}
      detail={`${nameOf(stake.account)}${stake.isFree ? '' : `, free in ${timeUntil(stake.freeAt)}`}`}
    />
  );
}

/** Funds in transit, which cannot be spent yet: payments on their way, unclaimed swaps and unbonding stake. */
export function Waiting({ holdings }: { holdings: Holding[] }): ReactNode {
  // A claim that is going well is shown as its swap.
  const payments = usePayments()
    .filter(isOnItsWay)
    .filter(({ kind, status, isUntaken }) => kind !== 'claim' || isUntaken || status === 'in block');
  const { data: swaps = [] } = useRead(['unclaimed swaps'], readUnclaimed, { live: true });
  const unbonding = useUnbonding(holdings);
  if (payments.length + swaps.length + unbonding.length === 0) return null;
  return (
    <Card title="On the way">
      <ul className="list">
        {payments.map(payment => (
          <PaymentItem key={payment.id} payment={payment} />
        ))}
        {swaps.map(swap => (
          <UnclaimedSwap key={swap.rseed.join()} swap={swap} />
        ))}
        {unbonding.map(stake => (
          <UnbondingStake key={`${stake.account} ${keyOf(stake.asset)}`} stake={stake} />
        ))}
      </ul>
    </Card>
  );
}
