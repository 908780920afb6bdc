import { displayName, isUnnamed } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Tag } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Navigate, useNavigate, useParams } from 'react-router-dom';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { matching, SearchBox } from '../components/search.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { handleOf, keyOfHandle } from '../data/asset-handles.ts';
import { keyOf, nameOf, show } from '../data/assets.ts';
import { type Holding, useHoldings } from '../data/holdings.ts';
import { useUnlocked } from '../wallet-state.ts';

const ROUTE = '/settings/assets';

/** The held assets that the registry does not name. */
function useUnlisted(holdings: Holding[]): Metadata[] {
  const labelled = new Set(useUnlocked().assetLabels.map(({ id }) => id));
  const byKey = new Map(holdings.map(({ asset }) => [keyOf(asset), asset]));
  return [...byKey].flatMap(([key, asset]) => (isUnnamed(asset) || labelled.has(key) ? asset : []));
}

function List({ holdings }: { holdings: Holding[] }): ReactNode {
  const assets = useUnlisted(holdings);
  const { assetLabels } = useUnlocked();
  const [typed, setTyped] = useState('');
  const amounts = Map.groupBy(holdings, ({ asset }) => keyOf(asset));
  const heldOf = (asset: Metadata) =>
    show(
      amounts.get(keyOf(asset))!.reduce((sum, { amount }) => sum + amount, 0n),
      asset,
    );
  if (assets.length === 0) return <Empty icon={Tag} title="Gloam knows every asset that you hold" />;
  return (
    <>
      <SearchBox label="Search" value={typed} onChange={setTyped} />
      <ul className="card list">
        {matching(assets, typed, asset => `${nameOf(asset)} ${asset.base}`).map(asset => (
          <Item
            key={keyOf(asset)}
            to={`${ROUTE}/${handleOf(asset)}`}
            title={<Money>{heldOf(asset)}</Money>}
            detail={isUnnamed(asset) ? undefined : displayName(asset.base)}
            value={assetLabels.find(({ id }) => id === keyOf(asset))?.isHidden ? <Badge>Hidden</Badge> : undefined}
          />
        ))}
      </ul>
    </>
  );
}

export const UnknownAssets = (): ReactNode => (
  <Page title="Unknown assets" back="/settings">
    <Loaded query={useHoldings()}>{holdings => <List holdings={holdings} />}</Loaded>
  </Page>
);

function LabelForm({ holdings }: { holdings: Holding[] }): ReactNode {
  const id = keyOfHandle(useParams().id) ?? '';
  const navigate = useNavigate();
  const asset = useUnlisted(holdings).find(each => keyOf(each) === id);
  const label = useUnlocked().assetLabels.find(each => each.id === id);
  const [symbol, setSymbol] = useState(label?.name?.symbol ?? '');
  const [decimals, setDecimals] = useState(String(label?.name?.decimals ?? ''));
  const [isHidden, setHidden] = useState(label?.isHidden ?? false);
  if (!asset) return <Navigate to={ROUTE} replace />;

  async function save(): Promise<void> {
    await command('labelAsset', { id, name: (symbol + decimals).trim() ? { symbol, decimals } : undefined, isHidden });
    await navigate('/');
  }
  return (
    <Form submit="Save" onSubmit={save}>
      <p className="card address">{displayName(asset.base)}</p>
      <p className="muted small">
        Anyone can send you an asset, and it may be worthless. Take its decimals from its issuer: with the wrong number,
        every amount that you read or type is off.
      </p>
      <div className="pair">
        <Field label="Name" placeholder="FOO" value={symbol} onChange={setSymbol} />
        <Field label="Decimals" inputMode="numeric" value={decimals} onChange={setDecimals} />
      </div>
      <Checkbox label="Hide it from Home and from lists" checked={isHidden} onChange={setHidden} />
    </Form>
  );
}

export const NameAsset = (): ReactNode => (
  <Page title="Name or hide an asset" back={ROUTE}>
    <Loaded query={useHoldings()}>{holdings => <LabelForm holdings={holdings} />}</Loaded>
  </Page>
);
