import { parseAddress, parsePaymentLink, toAmount, typeAmount } from '@gloam/protocol';
import { checkMemoText, quoted } from '@gloam/protocol/plan';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { ScanQrCode } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { FileButton } from '../components/file-button.tsx';
import { Field, Form } from '../components/form.tsx';
import { keyOf, useAssets } from '../data/assets.ts';
import { useContactNames } from '../data/contacts.ts';
import { useDraft } from '../data/drafts.tsx';
import { type Holding, unnamedAsset } from '../data/holdings.ts';
import { messageOf } from '../errors.ts';
import { AccountField } from '../fields/account.tsx';
import { AddressField, tidyAddress } from '../fields/address.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { ContactButton } from '../fields/contact-button.tsx';
import { FeeTierField } from '../fields/fee-tier.tsx';
import { Funded } from '../fields/funded.tsx';
import { KeepForFees } from '../fields/keep-for-fees.tsx';
import { useCheck } from '../fields/use-check.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { readPicture } from './read-picture.ts';

const BLANK = { to: '', amount: '', memo: '', feeTier: FeeTier_Tier.LOW, remark: '' };

function SendForm({ holdings, first }: { holdings: Holding[]; first: Holding }): ReactNode {
  const { contacts, node } = useUnlocked();
  const known = useAssets().data;
  const draft = useDraft<typeof BLANK & SourceFields>('send', BLANK);
  const submit = useSubmitDraft(draft);
  const { values: typed, bind, change } = draft;
  const { account, setAccount, assets, asset, setAsset, funds } = useSource(holdings, first, draft);
  const [problem, setProblem] = useState<string>();
  const contact = useContactNames().get(tidyAddress(typed.to) ?? '');
  const everything = typeAmount(funds.available, asset);

  /** Accepts an address, or a payment link that fills in the other fields too. */
  function take(text: string): void {
    setProblem(undefined);
    try {
      const link = parsePaymentLink(text);
      if (!link) return change({ to: text, remark: '' });
      if (link.chainId && link.chainId !== node.chainId)
        throw new Error(`This payment link is for the chain ${quoted(link.chainId.slice(0, 50))}.`);
      const wanted = link.value && (known?.metadataOf(link.value.assetId) ?? unnamedAsset(link.value.assetId));
      const value = wanted && { asset: keyOf(wanted), amount: typeAmount(link.value!.amount, wanted) };
      const remark = `Filled in from a payment link${link.message ? `, which says ${quoted(link.message.slice(0, 200))}` : ''}`;
      change({ to: link.address, memo: link.memo ?? '', remark, ...value });
    } catch (error) {
      change({ to: text, remark: '' });
      setProblem(messageOf(error));
    }
  }
  const takePicture = (file: File): void =>
    void readPicture(file).then(take, (error: unknown) => setProblem(messageOf(error)));

  async function send(): Promise<void> {
    const address = parseAddress(typed.to);
    const amount = positiveAmount(typed.amount, asset);
    const order = requestOrder(account, {
      outputs: [{ address, value: { amount: toAmount(amount), assetId: asset.penumbraAssetId } }],
      memo: { text: typed.memo },
      feeMode: { case: 'autoFee', value: { feeTier: typed.feeTier } },
    });
    const isLink = typed.remark !== '';
    // A link's amount is to arrive whole, so no fee may come out of it.
    await submit('Send', [{ ...order, isLink, mayBeWhole: !isLink }]);
  }

  const tools = (
    <span className="row">
      <FileButton accept="image/*" onFile={takePicture}>
        <ScanQrCode />
        QR code
      </FileButton>
      <ContactButton label="Contacts" contacts={contacts} onPick={take}>
        <Link to="/contacts">Add one</Link>, and you need not paste their address again.
      </ContactButton>
    </span>
  );
  return (
    <Form submit="Review" working="Planning…" onSubmit={send}>
      <AddressField
        label="To"
        value={typed.to}
        onChange={take}
        problem={problem}
        tools={tools}
        hint={[contact && `Your contact ${contact}`, typed.remark].filter(Boolean).join('. ') || undefined}
        onPaste={({ clipboardData: { files } }) => {
          if (files[0]) takePicture(files[0]);
        }}
      />
      <div className="leg">
        <AmountField
          asset={asset}
          funds={funds}
          {...bind('amount')}
          onMax={() => change({ amount: everything, remark: '' })}
          hint={typed.amount === everything && !typed.remark ? 'All of it, less any fee in it' : undefined}
        />
        <AssetField label="Asset" assets={assets} account={account} value={asset} onChange={setAsset} />
      </div>
      <KeepForFees account={account} asset={asset} funds={funds} {...bind('amount')} />
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <Field
          label="Memo (optional)"
          placeholder="For you and the recipient"
          problem={useCheck(typed.memo, checkMemoText)}
          {...bind('memo')}
        />
      </div>
      <details>
        <summary>Fee: {FeeTier_Tier[typed.feeTier].toLowerCase()}</summary>
        <div className="disclosed">
          <FeeTierField {...bind('feeTier')} />
        </div>
      </details>
    </Form>
  );
}

export const Send = (): ReactNode => (
  <Funded verb="send" anyAsset>
    {(holdings, first) => <SendForm holdings={holdings} first={first} />}
  </Funded>
);
