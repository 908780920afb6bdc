// An order outlives its page, or going back to the checkout would ask for the money again. A real shop keeps it on its server.
import { useSyncExternalStore } from 'react';

export interface Order {
  name: string;
  /** The shop's address for this order alone, from the first try to pay on. */
  address?: string;
  /** `asked` is set from the click until the wallet says no. If the page goes meanwhile, the user may have paid. */
  payment?: { origin: string; state: 'asked' } | { origin: string; state: 'handed over'; id: string };
}

const KEY = 'order';
const changes = new EventTarget();

export function saveOrder(order: Order): void {
  localStorage.setItem(KEY, JSON.stringify(order));
  changes.dispatchEvent(new Event('storage'));
}

export const startOrder = (): void => saveOrder({ name: `Order ${crypto.randomUUID().slice(0, 8)}` });

function subscribe(listener: () => void): () => void {
  // The window tells of other tabs' changes.
  for (const source of [changes, window]) source.addEventListener('storage', listener);
  if (!localStorage.getItem(KEY)) startOrder();
  return () => [changes, window].forEach(source => source.removeEventListener('storage', listener));
}

export const useOrder = (): Order | undefined =>
  (JSON.parse(useSyncExternalStore(subscribe, () => localStorage.getItem(KEY)) ?? 'null') as Order | null) ?? undefined;
