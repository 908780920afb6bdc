import { displayName } from '@gloam/protocol';
import { filter } from '@gloam/protocol/history';
import { expiredChannelOf } from '@gloam/protocol/registry';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { type ReactNode, useMemo } from 'react';
import { Link, Navigate, useParams } from 'react-router-dom';
import { AssetIcon } from '../components/asset-icon.tsx';
import { Money } from '../components/figures.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { useAccountName } from '../data/accounts.ts';
import { handleOf, keyOfHandle } from '../data/asset-handles.ts';
import { keyOf, nameOf, show, useAssets } from '../data/assets.ts';
import { type Holding, useHoldings } from '../data/holdings.ts';
import { useTotal, worthOfHolding } from '../data/total.ts';
import { useLinkedAccount } from '../fields/account.tsx';
import { EntryList } from '../history/entry-list.tsx';
import { useHistory } from '../history/use-history.ts';
import { PLACES } from '../places.ts';
import { useUnlocked } from '../wallet-state.ts';

const ACTIONS = PLACES.filter(({ name }) => ['Send', 'Receive', 'Swap', 'Unshield'].includes(name));

function Body({ asset, holdings }: { asset: Metadata; holdings: Holding[] }): ReactNode {
  const [account] = useLinkedAccount();
  const accountName = useAccountName();
  const total = useTotal().data;
  const closed = expiredChannelOf(asset.base, useUnlocked().registry?.channels ?? []);
  const history = useHistory();
  const key = keyOf(asset);
  const entries = useMemo(() => filter(history.data?.entries ?? [], { asset: key }), [history.data, key]);
  const sum = holdings.reduce((all, { amount }) => all + amount, 0n);
  return (
    <Page title={nameOf(asset)} back="/" tools={<AssetIcon asset={asset} />}>
      <div className="stack columns">
        <div className="stack">
          <section className="total" aria-label="Balance">
            <p className="amount">
              <Money>{show(sum, asset)}</Money>
            </p>
            {asset.name && <p className="muted small">{displayName(asset.name)}</p>}
          </section>
          <div className="shortcuts">
            {ACTIONS.map(({ to, name, icon: Icon }) => (
              <Link key={to} className="button" to={`${to}?account=${account}&asset=${handleOf(asset)}`}>
                <Icon />
                {name}
              </Link>
            ))}
          </div>
          {closed && <Notice tone="warn">Its way out to {closed.name} is closed. It can still be swapped.</Notice>}
          <div className="card">
            <Facts>
              {holdings.map(holding => {
                const valued = worthOfHolding(total, holding);
                return (
                  <Fact key={holding.account} name={accountName(holding.account)}>
                    <Money>{show(holding.amount, asset)}</Money>
                    {valued && (
                      <p className="muted small">
                        <Money>{valued.text}</Money>
                        {valued.age && `, ${valued.age} ago`}
                      </p>
                    )}
                  </Fact>
                );
              })}
              <Fact name="Denomination">
                <span className="address">{displayName(asset.base)}</span>
              </Fact>
            </Facts>
          </div>
        </div>
        <div>
          <Loaded query={history}>{() => <EntryList entries={entries} />}</Loaded>
        </div>
      </div>
    </Page>
  );
}

export function AssetPage(): ReactNode {
  const key = keyOfHandle(useParams().key);
  const known = useAssets().data;
  return (
    <Loaded query={useHoldings()}>
      {all => {
        const holdings = all.filter(({ asset }) => keyOf(asset) === key);
        const asset = holdings[0]?.asset ?? known?.all.find(each => keyOf(each) === key);
        return asset ? <Body asset={asset} holdings={holdings} /> : known && <Navigate to="/" replace />;
      }}
    </Loaded>
  );
}
