import { parseAddress } from '@gloam/protocol/address';
import { toAmount } from '@gloam/protocol/amount';
import { checkMemoText } from '@gloam/protocol/plan/limits';
import { typeAmount } from '@gloam/protocol/typed-amount';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Field, Form } from '../components/form.tsx';
import { Page } from '../components/page.tsx';
import { useContactNames } from '../data/contacts.ts';
import type { Holding } from '../data/holdings.ts';
import { AccountField } from '../fields/account.tsx';
import { AddressField, tidyAddress } from '../fields/address.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { FeeTierField } from '../fields/fee-tier.tsx';
import { Funded } from '../fields/funded.tsx';
import { useCheck } from '../fields/use-check.ts';
import { useSource } from '../fields/use-source.ts';
import { planned, useTransact } from '../transact/use-transact.ts';
import { ContactPicker } from './contact-picker.tsx';

const BLANK = { to: '', amount: '', memo: '' };

function SendForm({ holdings, first }: { holdings: Holding[]; first: Holding }): ReactNode {
  const transact = useTransact();
  const { account, setAccount, assets, asset, setAsset, available } = useSource(holdings, first);
  const [typed, setTyped] = useState(BLANK);
  const [feeTier, setFeeTier] = useState(FeeTier_Tier.LOW);
  const edit = (field: keyof typeof BLANK) => (text: string) => setTyped({ ...typed, [field]: text });
  const contact = useContactNames().get(tidyAddress(typed.to) ?? '');
  const everything = typeAmount(available, asset);

  async function send(): Promise<void> {
    const address = parseAddress(typed.to);
    const amount = positiveAmount(typed.amount, asset);
    const payments = [{ address, value: { amount: toAmount(amount), assetId: asset.penumbraAssetId } }];
    const plan = () =>
      planned(account, {
        [amount === available ? 'spends' : 'outputs']: payments,
        memo: { text: typed.memo },
        feeMode: { case: 'autoFee', value: { feeTier } },
      });
    if (await transact('Send', plan)) setTyped(BLANK);
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={send}>
      <AddressField
        label="To"
        value={typed.to}
        onChange={edit('to')}
        hint={contact && `Your contact ${contact}`}
        tools={<ContactPicker onPick={edit('to')} />}
      />
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AssetField label="Asset" assets={assets} value={asset} onChange={setAsset} />
      </div>
      <AmountField
        {...{ asset, available }}
        value={typed.amount}
        onChange={edit('amount')}
        onMax={() => edit('amount')(everything)}
        hint={typed.amount === everything ? 'The whole balance. A fee in this asset comes out of it.' : undefined}
      />
      <Field
        label="Memo (optional)"
        placeholder="Only you and the recipient can read it"
        value={typed.memo}
        onChange={edit('memo')}
        problem={useCheck(typed.memo, checkMemoText)}
      />
      <FeeTierField value={feeTier} onChange={setFeeTier} />
    </Form>
  );
}

const Send = (): ReactNode => (
  <Page title="Send">
    <Funded verb="send" anyAsset>
      {(holdings, first) => <SendForm {...{ holdings, first }} />}
    </Funded>
  </Page>
);

export const routes: RouteObject[] = [{ path: '/send', Component: Send }];
