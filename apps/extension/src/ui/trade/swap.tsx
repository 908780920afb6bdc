import { toAmount } from '@gloam/protocol/amount';
import { STAKING_TOKEN } from '@gloam/protocol/assets';
import { NOBLE_USDC } from '@gloam/protocol/registry/noble-usdc';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ArrowLeftRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Choice, Form } from '../components/form.tsx';
import { NodeLearns } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Reveal } from '../components/reveal.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { type Assets, isOrdinary, keyOf, nameOf, show } from '../data/assets.ts';
import { useIsVisible } from '../data/hidden.ts';
import type { Holding } from '../data/holdings.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { Funded } from '../fields/funded.tsx';
import { useSource } from '../fields/use-source.ts';
import { planned, useTransact } from '../transact/use-transact.ts';
import { QuoteCard } from './quote-card.tsx';
import { type Quote, quotePurchase, quoteSale } from '@gloam/protocol/trade/quote';
import { dex } from './dex.ts';
import { useMarket } from './use-market.ts';

/** After this long a quote is asked for again before it is acted on. */
const QUOTE_LIFETIME_MS = 60_000;

const SIDES = [
  { value: 'pay', label: 'What I pay' },
  { value: 'get', label: 'What I get' },
] as const;

function SwapForm({ holdings, first, assets }: { holdings: Holding[]; first: Holding; assets: Assets }): ReactNode {
  const transact = useTransact();
  const { account, setAccount, asset: from, available, ...source } = useSource(holdings, first);
  const isVisible = useIsVisible();
  const others = assets.all.filter(asset => isOrdinary(asset) && isVisible(asset) && keyOf(asset) !== keyOf(from));
  const [chosen, setChosen] = useState<Metadata>();
  const preferred = from.base === NOBLE_USDC ? others.find(({ base }) => base !== STAKING_TOKEN.base) : others[0];
  const to = others.find(asset => chosen && keyOf(asset) === keyOf(chosen)) ?? preferred;
  const [side, setSide] = useState<'pay' | 'get'>('pay');
  const [typed, setTyped] = useState('');
  const [last, setLast] = useState<{ asked: string; quote: Quote }>();
  if (!to) return <Empty icon={ArrowLeftRight} title="This chain has no other asset to swap for" />;

  const asked = [keyOf(from), keyOf(to), side, typed].join();
  const quote = last?.asked === asked ? last.quote : undefined;
  const [assetId, targetAsset] = [from.penumbraAssetId!, to.penumbraAssetId!];

  async function ask(): Promise<void> {
    const amount = positiveAmount(typed, side === 'pay' ? from : to!);
    const answer = {
      asked,
      quote: await (side === 'pay' ? quoteSale : quotePurchase)(dex, amount, assetId, targetAsset),
    };
    setLast(answer);
    setTimeout(() => setLast(shown => (shown === answer ? undefined : shown)), QUOTE_LIFETIME_MS);
  }

  async function swap({ input }: Quote): Promise<void> {
    const plan = () => planned(account, { swaps: [{ value: { amount: toAmount(input), assetId }, targetAsset }] });
    if (await transact('Swap', plan)) setTyped('');
  }

  return (
    <Form
      submit={quote ? 'Review' : 'Get a quote'}
      working={quote ? 'Planning…' : 'Asking the node…'}
      onSubmit={() => (quote ? swap(quote) : ask())}
    >
      <AccountField value={account} onChange={setAccount} />
      <div className="pair">
        <AssetField label="Sell" assets={source.assets} value={from} onChange={source.setAsset} />
        <AssetField label="Buy" assets={others} value={to} onChange={setChosen} />
      </div>
      <Choice label="I will type" options={SIDES} value={side} onChange={setSide} />
      <AmountField
        label={`Amount of ${nameOf(side === 'pay' ? from : to)}`}
        asset={side === 'pay' ? from : to}
        hint={`${show(available, from)} available`}
        value={typed}
        onChange={setTyped}
      />
      {quote ? (
        <Reveal>
          <QuoteCard {...{ quote, from, to }} metadataOf={assets.metadataOf} />
        </Reveal>
      ) : (
        <p className="muted small">
          A quote tells your node the two assets and the amount. A swap makes them public, but not who made it.
        </p>
      )}
      <NodeLearns>the pair and the amount of a quote, even if you do not go on</NodeLearns>
    </Form>
  );
}

function Swap(): ReactNode {
  const market = useMarket();
  return (
    <Page title="Swap">
      <Funded verb="swap">
        {(holdings, first) => <Loaded query={market}>{assets => <SwapForm {...{ holdings, first, assets }} />}</Loaded>}
      </Funded>
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/swap', Component: Swap }];
