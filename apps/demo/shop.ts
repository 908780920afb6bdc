// The shop's side of the checkout. It asks its own wallet, a `gloam daemon`, whether an order was paid.
import { createClient } from '@connectrpc/connect';
import { createConnectTransport } from '@connectrpc/connect-node';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { ViewService } from '@penumbra-zone/protobuf';
import { waitForPayment } from '../../packages/client/src/wait-for-payment.ts';
import { PRICE, type Receipt } from './src/basket.ts';

const WAIT_MS = 1000;

/** Returns a handler for requests under /shop/, which resolves to undefined for an unknown route. */
export function createShop(daemonUrl: string): (url: URL) => Promise<string | Receipt | undefined> {
  const view = createClient(ViewService, createConnectTransport({ baseUrl: daemonUrl, httpVersion: '1.1' }));
  return async ({ pathname, searchParams }) => {
    // Each order gets an address of its own, so that what arrives there can only be for it.
    if (pathname === '/shop/address') return bech32mAddress((await view.ephemeralAddress({})).address!);
    if (pathname !== '/shop/receipt') return undefined;
    const payment = { ...PRICE, address: searchParams.get('address') ?? '' };
    const { state, received, parts, unverified } = await waitForPayment(view, payment, { timeoutMs: WAIT_MS });
    return {
      state,
      received: String(received),
      height: Number(parts.at(-1)?.height ?? 0),
      isVerifying: unverified > 0n,
    };
  };
}
