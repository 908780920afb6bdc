import { formatValue, isUnnamed, type Quantity, showShort, STAKING_TOKEN } from '@gloam/protocol';
import { tokenOf } from '@gloam/protocol/portfolio';
import { expiredChannelOf } from '@gloam/protocol/registry';
import { ChartCandlestick, Gavel, Landmark, Sprout, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { AssetIcon } from '../components/asset-icon.tsx';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName } from '../data/accounts.ts';
import { handleOf } from '../data/asset-handles.ts';
import { isOrdinary, keyOf, quantity } from '../data/assets.ts';
import type { Holding } from '../data/holdings.ts';
import { stakeValueOf, validatorNameOf } from '../data/stake.ts';
import { useByValue, useTotal, worthOfHolding } from '../data/total.ts';
import { showWorth } from '../data/total-text.ts';
import { plural } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

/**
 * Receipt tokens for funds that the chain holds. Receipts of finished positions, auctions and proposals are not shown.
 */
const CLAIMS = [
  { pattern: /^lpnft_(opened|closed)_/, noun: 'position', icon: <ChartCandlestick />, to: '/positions' },
  { pattern: /^auctionnft_[01]_/, noun: 'auction', icon: <Gavel />, to: '/positions' },
  { pattern: /^proposal_\d+_(unbonding_)?deposit$/, noun: 'proposal deposit', icon: <Landmark />, to: '/governance' },
];

const isStake = ({ asset }: Holding): boolean => tokenOf(asset.base)?.kind === 'delegation';

export const isShown = (holding: Holding): boolean =>
  isOrdinary(holding.asset) || isStake(holding) || CLAIMS.some(({ pattern }) => pattern.test(holding.asset.base));

export function AccountCard({ account, holdings }: { account: number; holdings: Holding[] }): ReactNode {
  const channels = useUnlocked().registry?.channels ?? [];
  const total = useTotal().data;
  const byValue = useByValue();
  function worth(holding: Holding, shownIn = holding.asset): ReactNode {
    const valued = worthOfHolding(total, holding, shownIn);
    return (
      valued && (
        <>
          <Money>{valued.text}</Money>
          {valued.age && <span className="age">{`, ${valued.age} ago`}</span>}
        </>
      )
    );
  }
  const amountOf = (value: Quantity) => <Money exact={formatValue(value)}>{showShort(value)}</Money>;

  function rowOf(holding: Holding): ReactNode {
    const { asset, amount } = holding;
    if (isStake(holding)) {
      return (
        <Item
          key={keyOf(asset)}
          to={`/staking?account=${account}`}
          icon={<Sprout />}
          title={amountOf(stakeValueOf(holding))}
          detail={`Staked with ${validatorNameOf(holding)}`}
          subvalue={worth(holding, STAKING_TOKEN)}
        />
      );
    }
    const closed = expiredChannelOf(asset.base, channels);
    return (
      <Item
        key={keyOf(asset)}
        to={`/asset/${handleOf(asset)}?account=${account}`}
        icon={<AssetIcon asset={asset} />}
        title={amountOf(quantity(amount, asset))}
        detail={closed && `Its way out to ${closed.name} is closed`}
        subvalue={worth(holding)}
      />
    );
  }

  const ordinary = holdings.filter(({ asset }) => isOrdinary(asset));
  const unknown = ordinary.filter(({ asset }) => isUnnamed(asset)).length;
  return (
    <Card title={useAccountName()(account)}>
      <ul className="list">
        {byValue([...ordinary.filter(({ asset }) => !isUnnamed(asset)), ...holdings.filter(isStake)]).map(rowOf)}
        {CLAIMS.map(({ pattern, noun, icon, to }) => {
          const { length } = holdings.filter(({ asset }) => pattern.test(asset.base));
          const ordersWorth = total?.orders[`${account}/${noun}`];
          const value = total && ordersWorth !== undefined && showWorth(total, ordersWorth);
          return (
            length > 0 && (
              <Item
                key={noun}
                to={to}
                icon={icon}
                title={plural(length, noun)}
                subvalue={value && <Money>{value}</Money>}
              />
            )
          );
        })}
        {unknown > 0 && (
          <Item
            to="/settings/assets"
            icon={<Tag />}
            title={plural(unknown, 'unknown asset')}
            detail="Name them, or hide them"
          />
        )}
      </ul>
    </Card>
  );
}
