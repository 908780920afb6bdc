import { QueryClientProvider } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { PaymentsContext } from '../data/payments.ts';
import { createReads, refreshLive } from '../data/read.ts';
import { useSubscription } from '../data/subscription.ts';
import { useUnlocked } from '../wallet-state.ts';

/** Provides the query cache, and clears it on unmount, so that no data outlives a lock or a switch of wallets. */
export function Reads({ children }: { children: ReactNode }): ReactNode {
  const { sync, registry, assetLabels } = useUnlocked();
  const [reads] = useState(createReads);
  useEffect(() => () => reads.clear(), [reads]);
  useEffect(() => refreshLive(reads), [reads, sync?.height, sync?.state, sync?.missingTransactions]);
  const names = JSON.stringify([registry?.version, registry?.source, assetLabels]);
  const namesRead = useRef(names);
  useEffect(() => {
    if (namesRead.current !== names) void reads.resetQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'drafts' });
    namesRead.current = names;
  }, [reads, names]);
  const payments = useSubscription('watchPayments', {});
  return (
    <QueryClientProvider client={reads}>
      <PaymentsContext value={payments}>{children}</PaymentsContext>
    </QueryClientProvider>
  );
}
