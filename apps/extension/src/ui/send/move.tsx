import { STAKING_TOKEN, toAmount, typeAmount } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { Checkbox, Form } from '../components/form.tsx';
import { Empty } from '../components/states.tsx';
import { useAccounts } from '../data/accounts.ts';
import { show } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import { useFunds } from '../data/funds.ts';
import type { Holding } from '../data/holdings.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { Funded } from '../fields/funded.tsx';
import { KeepForFees } from '../fields/keep-for-fees.tsx';
import { type SourceFields, useSource } from '../fields/use-source.ts';
import { view } from '../services.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';

const BLANK = { to: -1, amount: '', addsFees: true };

function MoveForm({ holdings, first }: { holdings: Holding[]; first: Holding }): ReactNode {
  const accounts = useAccounts();
  const draft = useDraft<typeof BLANK & SourceFields>('move', BLANK);
  const submit = useSubmitDraft(draft);
  const { values: typed, bind } = draft;
  const { account, setAccount, assets, asset, setAsset, funds } = useSource(holdings, first, draft);
  const to = typed.to >= 0 && typed.to !== account ? typed.to : accounts.find(other => other !== account);
  const { reserve, most } = useFunds()(account, STAKING_TOKEN);
  if (to === undefined) {
    return (
      <Empty icon={Layers} title="This wallet has one account">
        <Link to="/settings/accounts">Add another</Link> to keep some money apart.
      </Empty>
    );
  }
  const hasUm = holdings.some(holding => holding.account === to && holding.asset.base === STAKING_TOKEN.base);
  const offersFees = !hasUm && asset.base !== STAKING_TOKEN.base && reserve > 0n && most > reserve;

  async function move(): Promise<void> {
    const amount = positiveAmount(typed.amount, asset);
    const { address } = await view.addressByIndex({ addressIndex: { account: to } });
    const pay = (size: bigint, { penumbraAssetId: assetId }: Metadata) => ({
      address,
      value: { amount: toAmount(size), assetId },
    });
    const outputs = [pay(amount, asset), ...(offersFees && typed.addsFees ? [pay(reserve, STAKING_TOKEN)] : [])];
    await submit('Move', [{ ...requestOrder(account, { outputs }), mayBeWhole: true }]);
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={move}>
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AccountField
          label="To"
          value={to}
          onChange={other => draft.change(other === account ? { account: to, to: other } : { to: other })}
        />
      </div>
      <div className="leg">
        <AmountField
          asset={asset}
          funds={funds}
          {...bind('amount')}
          onMax={() => draft.change({ amount: typeAmount(funds.available, asset) })}
        />
        <AssetField label="Asset" assets={assets} account={account} value={asset} onChange={setAsset} />
      </div>
      <KeepForFees account={account} asset={asset} funds={funds} {...bind('amount')} />
      {offersFees && (
        <Checkbox
          label={`Also move ${show(reserve)} for fees, since that account has none`}
          checked={typed.addsFees}
          onChange={bind('addsFees').onChange}
        />
      )}
    </Form>
  );
}

export const Move = (): ReactNode => (
  <Funded verb="move" anyAsset>
    {(holdings, first) => <MoveForm holdings={holdings} first={first} />}
  </Funded>
);
