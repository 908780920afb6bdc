// A shop that never connects: it has no context, and it learns only what each request returns.
import { PenumbraRequestFailure, requestAddress, requestPayment, supportsPrivateRequests } from '@gloam/client';
import { usePenumbraProviders } from '@gloam/client/react';
import type { ReactNode } from 'react';
import { useAttempt } from './attempt.ts';
import { Alert, Card, Code } from './card.tsx';
import { type Order, saveOrder, startOrder, useOrder } from './order.ts';
import { SETTINGS } from './settings.ts';
import { formatAmount } from './values.ts';

const BASKET = [
  { name: 'Dusk roast, 250 g', detail: 'Whole beans', price: 3_500_000n },
  { name: 'Enamel mug', detail: 'Midnight blue', price: 4_000_000n },
];
const TOTAL = BASKET.reduce((sum, { price }) => sum + price, 0n);

const inUm = (amount: bigint) => `${formatAmount({ amount, exponent: 6 })} UM`;

async function payFor({ name }: Order, origin: string, address: string): Promise<void> {
  saveOrder({ name, payment: { origin, state: 'asked' } });
  try {
    const id = await requestPayment(origin, { address, asset: 'upenumbra', amount: TOTAL, memo: name });
    saveOrder({ name, payment: { origin, state: 'handed over', id } });
  } catch (error) {
    // Only a wallet that gave no answer may have paid.
    if (!(error instanceof Error && error.cause === PenumbraRequestFailure.NotHandled)) saveOrder({ name });
    throw error;
  }
}

export function Checkout(): ReactNode {
  const wallets = usePenumbraProviders()?.filter(({ origin }) => supportsPrivateRequests(origin));
  const order = useOrder();
  const [payment, pay] = useAttempt<void>();
  const [refund, askAddress] = useAttempt<string>();
  const { shopAddress: address } = SETTINGS;
  if (!order) return null;
  const paid = order.payment?.state === 'handed over' ? order.payment : undefined;
  return (
    <div className="columns">
      <Card title={order.name}>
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
          !order.payment &&
          wallets?.map(({ origin, manifest, icon }) => (
            <button
              key={origin}
              className="choice primary"
              disabled={payment.busy}
              onClick={() => pay(() => payFor(order, origin, address))}
            >
              <img src={icon} alt="" />
              Pay with {manifest.name}
            </button>
          ))}
        {payment.busy && <p role="status">Waiting for the wallet…</p>}
        {order.payment?.state === 'asked' && !payment.busy && (
          <>
            <p role="status">
              Your wallet was asked, and has not answered here. Look in its history for “{order.name}”.
            </p>
            <button onClick={() => saveOrder({ name: order.name })}>I have not paid</button>
          </>
        )}
        {paid && (
          <>
            <p role="status">
              Your wallet signed the payment. It may not be in a block yet: the shop ships once its own wallet sees it.
            </p>
            <button disabled={refund.busy} onClick={() => askAddress(() => requestAddress(paid.origin))}>
              Leave an address for refunds
            </button>
            <button onClick={startOrder}>Start another order</button>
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
