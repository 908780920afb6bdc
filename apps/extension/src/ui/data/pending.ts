import type { PendingTransaction } from '@gloam/services/transactions/pending';
import { command } from '../commands.ts';
import { useRead } from './read.ts';

/** A record moves on between blocks too. */
const EVERY_MS = 1000;

export const usePending = (): PendingTransaction[] =>
  useRead(['pending'], () => command('pendingTransactions', {}), { live: true, everyMs: EVERY_MS }).data ?? [];

export const isOnItsWay = ({ stage }: PendingTransaction): boolean => stage !== 'failed' && stage !== 'in doubt';
