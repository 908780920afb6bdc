// The page's questions to the shop's server.
import { useEffect, useState } from 'react';
import type { Receipt } from './basket.ts';

const RETRY_MS = 1000;

export async function askShop<Answer>(route: string, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(`/shop/${route}`, { method: 'POST', signal });
  if (!response.ok) throw new Error(`The shop could not ask its wallet: ${await response.text()}`);
  return (await response.json()) as Answer;
}

export const isSettled = (receipt?: Receipt): boolean => receipt?.state === 'paid' || receipt?.state === 'overpaid';

/** What has come to an order's address, until it is paid. */
export function useReceipt(address: string | undefined): Receipt | undefined {
  const [seen, setSeen] = useState<{ address: string; receipt: Receipt }>();
  useEffect(() => {
    const left = new AbortController();
    async function follow(at: string): Promise<void> {
      const receipt = await askShop<Receipt>(`receipt?address=${at}`, left.signal).catch(() => undefined);
      if (left.signal.aborted) return;
      if (receipt) setSeen({ address: at, receipt });
      if (!isSettled(receipt)) setTimeout(() => void follow(at), receipt ? 0 : RETRY_MS);
    }
    if (address) void follow(address);
    return () => left.abort();
  }, [address]);
  return seen?.address === address ? seen?.receipt : undefined;
}
