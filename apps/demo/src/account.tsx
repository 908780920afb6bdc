// The user may grant a site only some accounts, and no RPC lists them. So the site probes for those that it can read.
import { type Client, Code, ConnectError } from '@connectrpc/connect';
import { getAccount } from '@gloam/client/getters';
import { usePenumbraServiceSync } from '@gloam/client/react';
import { ViewService } from '@penumbra-zone/protobuf';
import { useQuery } from '@tanstack/react-query';
import { Fragment, type ReactNode, useState } from 'react';
import { Alert } from './card.tsx';

/** How many accounts to probe. An empty account has no balances, so it can be found only by asking for its address. */
const MAX_PROBED_ACCOUNTS = 16;

async function findAccounts(view: Client<typeof ViewService>): Promise<number[]> {
  const funded = await Array.fromAsync(
    view.balances({}),
    ({ accountAddress }) => getAccount.optional()(accountAddress) ?? 0,
  );
  const found = new Set(funded);
  for (let account = 0; account < MAX_PROBED_ACCOUNTS; account++) {
    // Account 0 is always probed, and the others only until some account is found.
    if (account > 0 && found.size > 0) break;
    try {
      await view.addressByIndex({ addressIndex: { account } });
      found.add(account);
    } catch (error) {
      // `PermissionDenied` only means that this account was not granted.
      if (ConnectError.from(error).code !== Code.PermissionDenied) throw error;
    }
  }
  return [...found].sort((a, b) => a - b);
}

/** Lets the user choose among the accounts that this site was given, and shows `children` for that one. */
export function WithAccount({ children }: { children: (account: number) => ReactNode }): ReactNode {
  const view = usePenumbraServiceSync(ViewService);
  const [chosen, setChosen] = useState<number>();
  // The user can change the grant at any time.
  const { data: accounts, error } = useQuery({
    queryKey: ['accounts'],
    queryFn: () => findAccounts(view),
    refetchInterval: 5000,
    retry: false,
  });
  const account = accounts?.find(each => each === chosen) ?? accounts?.[0];
  if (!accounts) return <Alert error={error} />;
  if (account === undefined)
    return <Alert error="This site found no account that it may use. Give it one in the wallet’s settings." />;
  return (
    <>
      {accounts.length > 1 && (
        <div className="bar">
          <label htmlFor="account">Account</label>
          <select id="account" value={account} onChange={event => setChosen(Number(event.target.value))}>
            {accounts.map(each => (
              <option key={each} value={each}>{`Account ${each}`}</option>
            ))}
          </select>
        </div>
      )}
      <Fragment key={account}>{children(account)}</Fragment>
    </>
  );
}
