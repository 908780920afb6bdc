import { toAmount } from '@gloam/client';
import { useSendTransaction } from '@gloam/client/react';
import { addressFromBech32m } from '@penumbra-zone/bech32m/penumbra';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ReactNode } from 'react';
import { useAttempt } from './attempt.ts';
import { Alert, Card } from './card.tsx';
import { AmountField, AssetField, chosen, Form, useFields } from './form.tsx';
import { Report } from './report.tsx';
import { parseAmount, type Holding } from './values.ts';

function parseRecipient(text: string) {
  const address = text.replace(/\s/g, '').toLowerCase();
  if (!address.startsWith('penumbra1')) throw new Error('A Penumbra address starts with “penumbra1”.');
  try {
    return addressFromBech32m(address);
  } catch (cause) {
    throw new Error('The recipient’s address has a typo or is cut short. Copy it again.', { cause });
  }
}

export function Send({
  account,
  holdings,
  address,
}: {
  account: number;
  holdings: Holding[];
  address?: Address;
}): ReactNode {
  const [form, bind, clear] = useFields({ recipient: '', amount: '', asset: '', memo: '' });
  const [{ error: formError }, attempt] = useAttempt<void>();
  const payment = useSendTransaction();
  const asset = chosen(holdings, form.asset);

  async function pay() {
    if (!asset) return;
    const recipient = parseRecipient(form.recipient);
    const value = { assetId: asset.assetId, amount: toAmount(parseAmount(form.amount, asset)) };
    const memo = { text: form.memo, returnAddress: address };
    const receipt = await payment.send({ source: { account }, outputs: [{ address: recipient, value }], memo });
    if (receipt) clear();
  }

  return (
    <Card title="Send">
      <Form busy={payment.busy} onSubmit={() => attempt(pay)}>
        <div className="wide">
          <label htmlFor="recipient">Recipient</label>
          <textarea {...bind('recipient')} rows={3} placeholder="penumbra1…" spellCheck={false} required />
        </div>
        <AmountField label="Amount" {...bind('amount')} />
        <AssetField label="Asset" assets={holdings} {...bind('asset')} value={asset?.key ?? ''} />
        <div className="wide">
          <label htmlFor="memo">Memo</label>
          <input {...bind('memo')} placeholder="Only you and the recipient can read it" autoComplete="off" />
        </div>
        <button className="primary wide" disabled={!asset || !address}>
          Send
        </button>
      </Form>
      {formError ? <Alert error={formError} /> : <Report name="Payment" {...payment} />}
    </Card>
  );
}
