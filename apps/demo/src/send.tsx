import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { useState, type ReactNode } from 'react';
import { Alert, Card } from './card.tsx';
import type { View } from './connection.ts';
import { explain } from './errors.ts';
import { pay, type Progress } from './pay.ts';
import type { Holding } from './values.ts';

const BLANK = { recipient: '', amount: '', assetKey: '', memo: '' };

const STEPS = {
  planning: 'Planning the payment…',
  building: 'Approve the payment in your wallet, which is proving it meanwhile.',
  broadcasting: 'Waiting for the next block…',
};

const Report = (progress: Progress) => (
  <div className="report">
    <p role="status" aria-label="Payment" className={progress.step === 'confirmed' ? 'gain' : undefined}>
      {progress.step === 'confirmed' ? `Confirmed in block ${progress.height}.` : STEPS[progress.step]}
    </p>
    {progress.step === 'building' && <progress aria-label="Proving" value={progress.fraction} />}
    {'id' in progress && (
      <output className="address" aria-label="Transaction id">
        {progress.id}
      </output>
    )}
  </div>
);

export function Send(props: { view: View; balances: Holding[]; returnAddress?: Address }): ReactNode {
  const { view, balances, returnAddress } = props;
  const [form, setForm] = useState(BLANK);
  const [progress, setProgress] = useState<Progress>();
  const [error, setError] = useState<string>();
  const asset = balances.find(({ key }) => key === form.assetKey) ?? balances[0];
  const busy = progress !== undefined && progress.step !== 'confirmed';

  const field = (name: keyof typeof BLANK) => ({
    id: name,
    value: form[name],
    onChange: ({ target }: { target: { value: string } }) => setForm(before => ({ ...before, [name]: target.value })),
  });

  const submit = async () => {
    if (!asset || !returnAddress) return;
    setError(undefined);
    try {
      await pay(view, { ...form, asset, returnAddress }, setProgress);
      setForm(BLANK);
    } catch (failure) {
      setProgress(undefined);
      setError(explain(failure));
    }
  };

  return (
    <Card title="Send">
      <form
        onSubmit={event => {
          event.preventDefault();
          void submit();
        }}
      >
        <fieldset disabled={busy}>
          <div className="wide">
            <label htmlFor="recipient">Recipient</label>
            <textarea {...field('recipient')} rows={4} placeholder="penumbra1…" spellCheck={false} required />
          </div>
          <div>
            <label htmlFor="amount">Amount</label>
            <input {...field('amount')} inputMode="decimal" placeholder="0.00" autoComplete="off" required />
          </div>
          <div>
            <label htmlFor="assetKey">Asset</label>
            <select {...field('assetKey')} value={asset?.key ?? ''}>
              {balances.map(({ key, symbol }) => (
                <option key={key} value={key}>
                  {symbol}
                </option>
              ))}
            </select>
          </div>
          <div className="wide">
            <label htmlFor="memo">Memo</label>
            <input {...field('memo')} placeholder="Only you and the recipient can read it" autoComplete="off" />
          </div>
          <button className="primary wide" disabled={!asset || !returnAddress}>
            Send
          </button>
        </fieldset>
      </form>
      {progress && <Report {...progress} />}
      <Alert message={error} />
    </Card>
  );
}
