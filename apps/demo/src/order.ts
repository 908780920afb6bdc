// The order is kept in localStorage, or returning to the checkout would ask for the money again. A real shop would keep
// it on its server.
import { useSyncExternalStore } from 'react';

export interface Order {
  name: string;
  /** The shop's address for this order only. It is set at the first attempt to pay. */
  address?: string;
  /** It is `asked` from the click until the wallet answers. If the page closes meanwhile, the user may have paid. */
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
  // The window's `storage` event fires only for changes in other tabs, so `changes` covers this one.
  for (const source of [changes, window]) source.addEventListener('storage', listener);
  if (!localStorage.getItem(KEY)) startOrder();
  return () => [changes, window].forEach(source => source.removeEventListener('storage', listener));
}

export function useOrder(): Order | undefined {
  const stored = useSyncExternalStore(subscribe, () => localStorage.getItem(KEY));
  if (stored === null) return undefined;
  return (JSON.parse(stored) as Order | null) ?? undefined;
}
