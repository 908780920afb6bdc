import { ifValid, roundEstimate, toAmount, typeAmount } from '@gloam/protocol';
import { quotePurchase, quoteSale } from '@gloam/protocol/trade';
import { ArrowDownUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { NodeLearns } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { exponentOf, keyOf, show } from '../data/assets.ts';
import { useRead } from '../data/read.ts';
import { messageOf } from '../errors.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { useIsSettled } from '../fields/use-check.ts';
import { useProveAhead } from '../fields/use-prove-ahead.ts';
import { market } from '../services.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { QuoteCard } from './quote-card.tsx';
import { TradeForm } from './trade-form.tsx';
import { type TradeProps, useTwoAssets } from './use-two-assets.ts';

const BLANK = { side: 'pay' as 'pay' | 'receive', text: '' };
const PAUSE_MS = 300;
const REQUOTE_MS = 10_000;

export function SwapForm(props: TradeProps): ReactNode {
  const twoAssets = useTwoAssets(props, 'swap', BLANK, { keepsDraft: true });
  const { draft, account, setAccount, chosen, choose, pair, choices, fundsOf } = twoAssets;
  const submit = useSubmitDraft(draft);
  const [from, to] = chosen;
  const assetId = from.penumbraAssetId!;
  const targetAsset = to.penumbraAssetId!;
  const { values: typed, change: setTyped } = draft;
  const pays = typed.side === 'pay';
  const funds = fundsOf(from);
  const everything = typeAmount(funds.most, from);
  const keepsFees = pays && typed.text === everything && funds.most > 0n && funds.reserve > 0n;

  useProveAhead(account, from, pays ? typed.text : '');

  const readAmount = () => positiveAmount(typed.text, pays ? from : to);
  const ask = () => (pays ? quoteSale : quotePurchase)(market, readAmount(), assetId, targetAsset);
  const question = [keyOf(from), keyOf(to), typed.side, ifValid(readAmount)].join();
  const isAsked = useIsSettled(question, PAUSE_MS) && ifValid(readAmount) !== undefined;
  const query = useRead(['quote', question], ask, { enabled: isAsked, everyMs: REQUOTE_MS, retry: false });
  const quote = query.error ? undefined : query.data;

  /** The text of the field that the user is not typing in. */
  function quotedText(): string {
    if (!quote) return '';
    return pays ? typeAmount(roundEstimate(quote.output, exponentOf(to)), to) : typeAmount(quote.input, from);
  }

  async function swap(): Promise<void> {
    const input = pays ? readAmount() : (await ask()).input;
    const swaps = [{ value: { amount: toAmount(input), assetId }, targetAsset }];
    await submit('Swap', [requestOrder(account, { swaps })]);
  }

  // The typed amount stays with its asset.
  function flip(): void {
    setTyped({ side: pays ? 'receive' : 'pay' });
    choose(0, to);
  }

  return (
    <TradeForm twoAssets={twoAssets} onSubmit={swap}>
      <AccountField value={account} onChange={setAccount} />
      <div className="stack tight">
        <div className="leg">
          <AmountField
            label="You pay"
            asset={from}
            funds={funds}
            hint={keepsFees ? `Keeps ${show(funds.reserve, from)} for fees` : undefined}
            value={pays ? typed.text : quotedText()}
            onChange={text => setTyped({ side: 'pay', text })}
            onMax={() => setTyped({ side: 'pay', text: everything })}
          />
          <AssetField
            label="Sell"
            assets={choices}
            account={account}
            value={from}
            onChange={asset => choose(0, asset)}
          />
        </div>
        <button type="button" className="icon-button flip" aria-label="Flip the two assets" onClick={flip}>
          <ArrowDownUp />
        </button>
        <div className="leg">
          <AmountField
            label="You receive"
            asset={to}
            value={pays ? quotedText() : typed.text}
            onChange={text => setTyped({ side: 'receive', text })}
          />
          <AssetField label="Buy" assets={choices} account={account} value={to} onChange={asset => choose(1, asset)} />
        </div>
      </div>
      {quote && <QuoteCard quote={quote} pair={pair} from={from} metadataOf={props.metadataOf} />}
      {query.error && <Problem>{messageOf(query.error)}</Problem>}
      {isAsked && query.isPending && <Loading label="Asking the node…" />}
      {!quote && <NodeLearns>the pair and the amount as you type, even if you do not go on</NodeLearns>}
    </TradeForm>
  );
}
