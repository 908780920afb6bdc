// A shop that never connects: it has no context, and it learns only what each request returns.
import { requestAddress, requestPayment, supportsPrivateRequests } from '@gloam/client';
import { usePenumbraProviders } from '@gloam/client/react';
import { useState, type ReactNode } from 'react';
import { useAttempt } from './attempt.ts';
import { Alert, Card, Code } from './card.tsx';
import { SETTINGS } from './settings.ts';
import { formatAmount } from './values.ts';

const BASKET = [
  { name: 'Dusk roast, 250 g', detail: 'Whole beans', price: 3_500_000n },
  { name: 'Enamel mug', detail: 'Midnight blue', price: 4_000_000n },
];
const TOTAL = BASKET.reduce((sum, { price }) => sum + price, 0n);

const inUm = (amount: bigint) => `${formatAmount({ amount, exponent: 6 })} UM`;

export function Checkout(): ReactNode {
  const wallets = usePenumbraProviders()?.filter(({ origin }) => supportsPrivateRequests(origin));
  const [order] = useState(() => `Order ${crypto.randomUUID().slice(0, 8)}`);
  const [payment, pay] = useAttempt<{ origin: string; id: string }>();
  const [refund, askAddress] = useAttempt<string>();
  const { shopAddress: address } = SETTINGS;
  const paid = payment.value;
  return (
    <div className="columns">
      <Card title={order}>
        <ul>
          {BASKET.map(({ name, detail, price }) => (
            <li key={name} className="spread">
              <div>
                {name}
                <p className="muted fine">{detail}</p>
              </div>
              <span className="changes">{inUm(price)}</span>
            </li>
          ))}
          <li className="spread balance">
            Total <strong>{inUm(TOTAL)}</strong>
          </li>
        </ul>
        {address &&
          !paid &&
          wallets?.map(({ origin, manifest, icon }) => (
            <button
              key={origin}
              className="choice primary"
              disabled={payment.busy}
              onClick={() =>
                pay(async () => {
                  const id = await requestPayment(origin, { address, asset: 'upenumbra', amount: TOTAL, memo: order });
                  return { origin, id };
                })
              }
            >
              <img src={icon} alt="" />
              Pay with {manifest.name}
            </button>
          ))}
        {payment.busy && <p role="status">Waiting for the wallet…</p>}
        {paid && (
          <>
            <p role="status" className="gain">
              Sent. The shop ships once its own wallet sees the payment.
            </p>
            <button disabled={refund.busy} onClick={() => askAddress(() => requestAddress(paid.origin))}>
              Leave an address for refunds
            </button>
          </>
        )}
        <Alert error={payment.error ?? refund.error} />
        <Alert
          error={wallets?.length === 0 && 'No wallet here can pay without connecting. Install one, then reload.'}
        />
        <Alert error={!address && 'This shop sells only on a devnet. Start one with "gloam start".'} />
      </Card>
      <Card title="All that the shop learns">
        <p className="muted">
          This page never connects, so it sees no balance and no history. If you refuse, it cannot tell why.
        </p>
        <h3>The payment’s transaction id</h3>
        {paid ? <Code label="Transaction id">{paid.id}</Code> : <p className="address muted">Nothing yet</p>}
        <h3>One fresh address, if you leave it</h3>
        {refund.value ? (
          <Code label="Refund address">{refund.value}</Code>
        ) : (
          <p className="address muted">Nothing yet</p>
        )}
      </Card>
    </div>
  );
}
