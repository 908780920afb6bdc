// The page's calls to the shop's server.
import { useEffect, useState } from 'react';
import type { Receipt } from './basket.ts';

const RETRY_MS = 1000;

export async function callShop<Answer>(route: string, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(`/shop/${route}`, { method: 'POST', signal });
  if (!response.ok) throw new Error(`The shop could not ask its wallet: ${await response.text()}`);
  return (await response.json()) as Answer;
}

export const isSettled = (receipt?: Receipt): boolean => receipt?.state === 'paid' || receipt?.state === 'overpaid';

/** Polls the payment status of an order's address, until it is paid. */
export function useReceipt(address: string | undefined): Receipt | undefined {
  const [seen, setSeen] = useState<{ address: string; receipt: Receipt }>();
  useEffect(() => {
    const polling = new AbortController();
    async function poll(orderAddress: string): Promise<void> {
      // A poll that fails is retried below, unless it failed because the effect was cleaned up.
      const receipt = await callShop<Receipt>(`receipt?address=${orderAddress}`, polling.signal).catch(() => undefined);
      if (polling.signal.aborted) return;
      if (receipt) setSeen({ address: orderAddress, receipt });
      if (!isSettled(receipt)) setTimeout(() => void poll(orderAddress), receipt ? 0 : RETRY_MS);
    }
    if (address) void poll(address);
    return () => polling.abort();
  }, [address]);
  return seen?.address === address ? seen?.receipt : undefined;
}
