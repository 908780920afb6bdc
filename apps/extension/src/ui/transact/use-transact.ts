import type { PaymentStatus } from '@gloam/services';
import type { Order, SendRequest } from '@gloam/wallet';
import { createContext, use, useRef } from 'react';
import { command } from '../commands.ts';
import type { Draft } from '../data/drafts.tsx';

/**
 * Sends a request to the wallet, and shows its progress. Resolves with true once the user has approved, and with false
 * if the request ends before that. Rejects if planning fails.
 */
export type Transact = (request: Exclude<SendRequest, 'resume'>) => Promise<boolean>;

type Submit = (title: string, orders: Order[]) => Promise<boolean>;

const UNPAID: (PaymentStatus | undefined)[] = ['not paid', 'replaced', 'cancelled'];

export const TransactContext = createContext<Transact | undefined>(undefined);

export const useTransact = (): Transact => use(TransactContext)!;

/** For a form. The payment's id is the draft's id, so every press in every tab refers to the same payment. */
export function useSubmitDraft({ name, begin, clear }: Pick<Draft<object>, 'name' | 'begin' | 'clear'>): Submit {
  const transact = useTransact();
  return async (title, orders) => {
    const id = begin();
    try {
      return await transact({ title, id, orders, draft: name });
    } catch (error) {
      // A draft that outlived its approval would be refused for ever, so it is cleared. If this check fails, the next
      // press repeats it.
      if (await command('payment', { id }).catch(() => null)) clear();
      throw error;
    }
  };
}

/**
 * For a button with no draft. Every press refers to the same payment, until `shown` changes or that payment ends
 * unpaid.
 */
export function useSubmitShown(shown: string): Submit {
  const transact = useTransact();
  const last = useRef<{ shown: string; id: string }>(undefined);
  return async (title, orders) => {
    const earlier = last.current?.shown === shown ? last.current.id : undefined;
    const isLive = earlier && !UNPAID.includes((await command('payment', { id: earlier }))?.status);
    const id = isLive ? earlier : crypto.randomUUID();
    last.current = { shown, id };
    return transact({ title, id, orders });
  };
}
