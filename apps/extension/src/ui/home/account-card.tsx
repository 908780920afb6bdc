import { isUnnamed, STAKING_TOKEN } from '@gloam/protocol/assets';
import { tokenOf } from '@gloam/protocol/portfolio/tokens';
import { closedWayOut } from '@gloam/protocol/registry/channels';
import type { ListedChannel } from '@gloam/protocol/registry/registry';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ChartCandlestick, Gavel, Landmark, Sprout } from 'lucide-react';
import type { ReactNode } from 'react';
import { AssetIcon } from '../components/asset-icon.tsx';
import { Item } from '../components/list.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName } from '../data/accounts.ts';
import { isOrdinary, keyOf, show } from '../data/assets.ts';
import type { Holding } from '../data/holdings.ts';
import { showStake, validatorNameOf } from '../data/stake.ts';
import { useTotal } from '../data/total.ts';
import { plural } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

/** Tokens that stand for something held by the chain. The receipts of finished ones are worth nothing, and not shown. */
const CLAIMS = [
  { pattern: /^lpnft_(opened|closed)_/, noun: 'position', icon: <ChartCandlestick />, to: '/positions' },
  { pattern: /^auctionnft_[01]_/, noun: 'auction', icon: <Gavel />, to: '/positions' },
  { pattern: /^proposal_\d+_(unbonding_)?deposit$/, noun: 'proposal deposit', icon: <Landmark />, to: '/governance' },
];

const isStake = ({ asset }: Holding): boolean => tokenOf(asset.base)?.kind === 'delegation';

export const isShown = (holding: Holding): boolean =>
  isOrdinary(holding.asset) || isStake(holding) || CLAIMS.some(({ pattern }) => pattern.test(holding.asset.base));

function remarkOn(asset: Metadata, channels: readonly ListedChannel[]): string | undefined {
  if (isUnnamed(asset)) return 'Unknown asset: name it or hide it';
  const closed = closedWayOut(asset.base, channels);
  return closed && `Its way out to ${closed.name} is closed`;
}

interface AccountCardProps {
  account: number;
  holdings: Holding[];
}

export function AccountCard({ account, holdings }: AccountCardProps): ReactNode {
  const channels = useUnlocked().registry?.channels ?? [];
  const total = useTotal().data;
  const worth = ({ asset }: Holding, shownIn = asset): string | undefined => {
    const valued = keyOf(shownIn) === total?.unit ? undefined : total?.holdings[`${account}/${keyOf(asset)}`];
    return valued && (valued.age ? `${valued.text}, ${valued.age} ago` : valued.text);
  };
  return (
    <Card title={useAccountName()(account)}>
      <ul className="list">
        {holdings
          .filter(({ asset }) => isOrdinary(asset))
          .map(holding => (
            <Item
              key={keyOf(holding.asset)}
              icon={<AssetIcon asset={holding.asset} />}
              title={show(holding.amount, holding.asset)}
              detail={remarkOn(holding.asset, channels)}
              to={isUnnamed(holding.asset) ? `/settings/assets/${keyOf(holding.asset)}` : undefined}
              subvalue={worth(holding)}
            />
          ))}
        {holdings.filter(isStake).map(holding => (
          <Item
            key={keyOf(holding.asset)}
            to="/staking"
            icon={<Sprout />}
            title={showStake(holding)}
            detail={`Staked with ${validatorNameOf(holding)}`}
            subvalue={worth(holding, STAKING_TOKEN)}
          />
        ))}
        {CLAIMS.map(({ pattern, noun, icon, to }) => {
          const { length } = holdings.filter(({ asset }) => pattern.test(asset.base));
          return (
            length > 0 && (
              <Item
                key={noun}
                to={to}
                icon={icon}
                title={plural(length, noun)}
                subvalue={total?.committed[`${account}/${noun}`]}
              />
            )
          );
        })}
      </ul>
    </Card>
  );
}
