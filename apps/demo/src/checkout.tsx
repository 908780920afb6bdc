// A shop that never connects to the wallet. It has no Penumbra context, and learns only what each request returns.
import { PenumbraRequestFailure, requestAddress, requestPayment, supportsPrivateRequests } from '@gloam/client';
import { usePenumbraProviders } from '@gloam/client/react';
import type { ReactNode } from 'react';
import { useAttempt } from './attempt.ts';
import { BASKET, PRICE, type Receipt } from './basket.ts';
import { Alert, Card, Code } from './card.tsx';
import { type Order, saveOrder, startOrder, useOrder } from './order.ts';
import { SETTINGS } from './settings.ts';
import { callShop, isSettled, useReceipt } from './shop.ts';
import { formatAmount } from './values.ts';

const inUm = (amount: bigint) => `${formatAmount({ amount, exponent: 6 })} UM`;

async function payFor({ name, address: known }: Order, origin: string): Promise<void> {
  const address = known ?? (await callShop<string>('address'));
  saveOrder({ name, address, payment: { origin, state: 'asked' } });
  try {
    const id = await requestPayment(origin, { ...PRICE, address, memo: name });
    saveOrder({ name, address, payment: { origin, state: 'handed over', id } });
  } catch (error) {
    // If the wallet gave no answer, the user may have paid, so the order stays `asked`. Any other error resets it.
    const mayHavePaid = error instanceof Error && error.cause === PenumbraRequestFailure.NotHandled;
    if (!mayHavePaid) saveOrder({ name, address });
    throw error;
  }
}

function statusText(receipt: Receipt | undefined): string {
  const received = BigInt(receipt?.received ?? 0);
  if (isSettled(receipt)) {
    const extra = received > PRICE.amount ? ` That is ${inUm(received - PRICE.amount)} too much.` : '';
    return `Paid. The shop's own wallet has ${inUm(received)} from block ${receipt?.height}, which it has verified.${extra}`;
  }
  if (receipt?.isVerifying) return "The shop's wallet has seen a payment, and is verifying its block…";
  if (received > 0n) return `The shop has ${inUm(received)} of ${inUm(PRICE.amount)}.`;
  return "Your wallet signed the payment. The shop's own wallet has not seen it yet…";
}

export function Checkout(): ReactNode {
  const wallets = usePenumbraProviders()?.filter(({ origin }) => supportsPrivateRequests(origin));
  const order = useOrder();
  const [payment, pay] = useAttempt<void>();
  const [refund, askAddress] = useAttempt<string>();
  const receipt = useReceipt(order?.address);
  if (!order) return null;
  const paid = order.payment?.state === 'handed over' ? order.payment : undefined;
  const hasArrived = receipt && (receipt.state !== 'unpaid' || receipt.isVerifying);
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
            Total <strong>{inUm(PRICE.amount)}</strong>
          </li>
        </ul>
        {SETTINGS.hasShop &&
          !order.payment &&
          !hasArrived &&
          wallets?.map(({ origin, manifest, icon }) => (
            <button
              key={origin}
              className="choice primary"
              disabled={payment.busy}
              onClick={() => pay(() => payFor(order, origin))}
            >
              <img src={icon} alt="" />
              Pay with {manifest.name}
            </button>
          ))}
        {payment.busy && <p role="status">Waiting for the wallet…</p>}
        {order.payment?.state === 'asked' && !payment.busy && !hasArrived && (
          <>
            <p role="status">
              Your wallet was asked, and has not answered here. Look in its history for “{order.name}”.
            </p>
            <button onClick={() => saveOrder({ ...order, payment: undefined })}>I have not paid</button>
          </>
        )}
        {(paid ?? hasArrived) && (
          <>
            <p role="status">{statusText(receipt)}</p>
            {paid && (
              <button disabled={refund.busy} onClick={() => askAddress(() => requestAddress(paid.origin))}>
                Leave an address for refunds
              </button>
            )}
            <button onClick={startOrder}>Start another order</button>
          </>
        )}
        <Alert error={payment.error ?? refund.error} />
        <Alert
          error={wallets?.length === 0 && 'No wallet here can pay without connecting. Install one, then reload.'}
        />
        <Alert error={!SETTINGS.hasShop && 'This shop sells only on a devnet. Start one with "gloam start".'} />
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
