import type { PaymentStatus, PaymentView } from '@gloam/services';
import type { UseQueryResult } from '@tanstack/react-query';
import { createContext, use, useEffect } from 'react';
import { useSubscription } from './subscription.ts';

const ON_THE_WAY: PaymentStatus[] = ['signing', 'proving', 'with site', 'sending', 'in block'];

/** All screens share one subscription, which `Reads` holds. */
export const PaymentsContext = createContext<PaymentView[] | undefined>(undefined);

/** The payments that Home shows, oldest first. */
export const usePayments = (): PaymentView[] => use(PaymentsContext) ?? [];

/** Undefined while it is loading, and null if the wallet has no such payment. */
export const usePayment = (id: string | undefined): PaymentView | null | undefined =>
  useSubscription('watchPayment', id === undefined ? undefined : { id });

export const isOnItsWay = ({ status }: PaymentView): boolean => ON_THE_WAY.includes(status);

/** Repeats a read whenever a payment's status changes. */
export function useFollowPayments({ refetch, isEnabled }: UseQueryResult<unknown>): void {
  const statuses = usePayments()
    .map(({ id, key, status }) => `${id} ${key} ${status}`)
    .join();
  useEffect(() => {
    if (isEnabled) void refetch({ cancelRefetch: false });
  }, [statuses, isEnabled, refetch]);
}
