import type { RequestOf, UpdateOf } from '@gloam/wallet/channel';
import { useEffect, useState } from 'react';
import type { PageMethods } from '../../contracts/messages.ts';
import { subscribe } from '../commands.ts';

type Name = 'watchPayments' | 'watchPayment' | 'watchSigningSession';

/** The latest value that the wallet has sent. It is undefined until the first arrives, and while there is no request. */
export function useSubscription<N extends Name>(
  name: N,
  request: RequestOf<PageMethods[N]> | undefined,
): UpdateOf<PageMethods[N]> | undefined {
  const key = request && JSON.stringify(request);
  const [latest, setLatest] = useState<{ key: string; value: UpdateOf<PageMethods[N]> }>();
  useEffect(() => {
    if (key === undefined) return;
    return subscribe(name, JSON.parse(key) as RequestOf<PageMethods[N]>, value => setLatest({ key, value }));
  }, [name, key]);
  return latest?.key === key ? latest?.value : undefined;
}
