import type { PaymentStatus, PaymentView } from '@gloam/services';
import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import { command } from '../commands.ts';
import { useRead } from './read.ts';

/** A payment moves on between blocks too. */
const OFTEN = { live: true, everyMs: 1000 };
const ON_THE_WAY: PaymentStatus[] = ['signing', 'proving', 'with site', 'sending', 'in block'];

/** The first part of the key of every read here. */
export const PAYMENTS = 'payments';

/** Those that Home shows, oldest first. */
export const usePayments = (): PaymentView[] => useRead([PAYMENTS], () => command('payments', {}), OFTEN).data ?? [];

export const usePayment = (id: string | undefined): UseQueryResult<PaymentView | null> =>
  useRead([PAYMENTS, id], () => command('payment', { id: id! }), { ...OFTEN, enabled: id !== undefined });

export const isOnItsWay = ({ status }: PaymentView): boolean => ON_THE_WAY.includes(status);

/** Repeats a read whenever a payment moves on. */
export function useFollowPayments({ refetch, isEnabled }: UseQueryResult<unknown>): void {
  const statuses = usePayments()
    .map(({ id, key, status }) => `${id} ${key} ${status}`)
    .join();
  useEffect(() => {
    if (isEnabled) void refetch({ cancelRefetch: false });
  }, [statuses, isEnabled, refetch]);
}
