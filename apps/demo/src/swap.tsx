import type { PartialMessage } from '@bufbuild/protobuf';
import type { Client } from '@connectrpc/connect';
import { useQuery } from '@connectrpc/connect-query';
import { toAmount } from '@gloam/client';
import { getBaseUnits } from '@gloam/client/getters';
import { usePenumbraServiceSync, useSendTransaction } from '@gloam/client/react';
import { SimulationService, ViewService } from '@penumbra-zone/protobuf';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { useQuery as useAnyQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useAttempt } from './attempt.ts';
import { Alert, Card } from './card.tsx';
import { AmountField, AssetField, chosen, Form, useFields } from './form.tsx';
import { Report } from './report.tsx';
import { SETTINGS } from './settings.ts';
import { claimOf, positionOf } from './trades.ts';
import { type Asset, assetOf, formatAmount, type Holding, parseAmount } from './values.ts';

const simulateTrade = { ...SimulationService.methods.simulateTrade, service: SimulationService };

function amountIn(text: string, asset: Asset | undefined): bigint | undefined {
  try {
    return asset && parseAmount(text, asset);
  } catch {
    // Invalid text only disables the quote. Submitting the form parses it again, and shows the error.
    return undefined;
  }
}

/** Simulates the swap against the current liquidity, for the expected output and the unfilled input. */
function useQuote(amount: bigint | undefined, sold?: Asset, bought?: Asset) {
  const request = { input: { assetId: sold?.assetId, amount: toAmount(amount ?? 0n) }, output: bought?.assetId };
  const options = { enabled: Boolean(amount && bought), refetchInterval: 2000, retry: false };
  const { data, error } = useQuery(simulateTrade, request, options);
  const [output = 0n, unfilled = 0n] = [data?.output?.output?.amount, data?.unfilled?.amount].map(
    getBaseUnits.optional(),
  );
  return { quote: data && { output, unfilled }, error };
}

/** A wallet may list only the assets that it has held, so this adds those that the chain routes swaps through. */
async function readAssets(view: Client<typeof ViewService>): Promise<Asset[]> {
  const known = await Array.fromAsync(view.assets({}), ({ denomMetadata }) => assetOf(denomMetadata));
  const routed = (await view.appParameters({})).parameters?.dexParams?.fixedCandidates ?? [];
  const named = await Promise.all(routed.map(assetId => view.assetMetadataById({ assetId })));
  const all = [...known, ...named.flatMap(({ denomMetadata }) => (denomMetadata ? assetOf(denomMetadata) : []))];
  return [...new Map(all.map(asset => [asset.key, asset])).values()];
}

/** The assets that can be bought, starting with those that the account holds. */
function useBuyableAssets(holdings: Holding[], sold: Asset | undefined): Holding[] {
  const view = usePenumbraServiceSync(ViewService);
  const { data: assets = [] } = useAnyQuery({ queryKey: ['assets'], queryFn: () => readAssets(view) });
  const unheld = assets
    .map(asset => ({ ...asset, amount: 0n }))
    .filter(({ key, isCurrency }) => isCurrency && !holdings.some(held => held.key === key));
  return [...holdings, ...unheld].filter(({ key }) => key !== sold?.key);
}

export function Swap({
  account,
  holdings,
  address,
}: {
  account: number;
  holdings: Holding[];
  address?: Address;
}): ReactNode {
  const [form, bind, clear] = useFields({ pay: '', sell: '', buy: '' });
  const [{ busy, error: formError }, attempt] = useAttempt<unknown>();
  const [stage, setStage] = useState<'Position' | 'Trade' | 'Claim'>('Trade');
  const sender = useSendTransaction();
  const send = (request: PartialMessage<TransactionPlannerRequest>) => sender.send({ ...request, source: { account } });
  const sold = chosen(holdings, form.sell);
  const buyable = useBuyableAssets(holdings, sold);
  const bought = chosen(buyable, form.buy);
  const { quote, error } = useQuote(amountIn(form.pay, sold), sold, bought);
  // On a devnet, the user can provide missing liquidity with a fifth of their balance.
  const canOffer = SETTINGS.devnetUrl && bought && bought.amount >= 5n;
  const offer = canOffer ? { ...bought, amount: bought.amount / 5n } : undefined;

  async function swap() {
    if (!sold) return;
    const value = { assetId: sold.assetId, amount: toAmount(parseAmount(form.pay, sold)) };
    setStage('Trade');
    const receipt = await send({ swaps: [{ value, targetAsset: bought?.assetId, claimAddress: address }] });
    if (!receipt) return;
    clear();
    setStage('Claim');
    await send(claimOf(receipt));
  }

  function provide(wanted: Asset, offered: Holding) {
    setStage('Position');
    attempt(() => send(positionOf(wanted, offered)));
  }

  return (
    <Card title="Swap">
      <Form busy={busy} onSubmit={() => attempt(swap)}>
        <AmountField label="You pay" {...bind('pay')} />
        <AssetField label="Sell" assets={holdings} {...bind('sell')} value={sold?.key ?? ''} />
        <div>
          <label htmlFor="quote">You get, about</label>
          <output id="quote">{quote && bought ? formatAmount({ ...bought, amount: quote.output }) : '–'}</output>
        </div>
        <AssetField label="Buy" assets={buyable} {...bind('buy')} value={bought?.key ?? ''} />
        <p className="wide muted fine">
          {quote?.output === 0n
            ? 'Nobody offers this trade now.'
            : 'All the swaps in a block get one price, so the result may differ. What finds no buyer comes back.'}
          {sold && Boolean(quote?.output && quote.unfilled) && (
            <>
              {' '}
              About {formatAmount({ ...sold, amount: quote?.unfilled ?? 0n })} {sold.symbol} would.
            </>
          )}
        </p>
        {quote?.output === 0n && sold && offer && (
          <button type="button" className="wide" onClick={() => provide(sold, offer)}>
            Offer {formatAmount(offer)} {offer.symbol} yourself, one for one
          </button>
        )}
        <button className="primary wide" disabled={!bought || !address || quote?.output === 0n}>
          Swap
        </button>
      </Form>
      {(formError ?? error) ? <Alert error={formError ?? error} /> : <Report name={stage} {...sender} />}
    </Card>
  );
}
