import { RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, type RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { AccountField } from '../fields/account.tsx';
import { AddressCard } from './address-card.tsx';
import { CheckAddress } from './check-address.tsx';
import { useAddress } from './use-address.ts';

function Receive(): ReactNode {
  const [account, setAccount] = useState(0);
  const [fresh, setFresh] = useState(0);
  const query = useAddress(account, fresh);
  const check = (
    <Link className="button quiet" to="/receive/check">
      Check an address
    </Link>
  );
  return (
    <Page title="Receive" tools={check}>
      <AccountField value={account} onChange={setAccount} />
      <Loaded query={query}>
        {address => (
          <AddressCard address={address}>
            <button onClick={() => setFresh(fresh + 1)}>
              <RefreshCw />
              Fresh one
            </button>
          </AddressCard>
        )}
      </Loaded>
      <p className="muted small">
        {fresh > 0
          ? 'This fresh address pays the same account. Nobody can tell that it and your others have one owner.'
          : "This is the account's main address. Give each payer a fresh one, and they cannot tell that they pay the same person."}{' '}
        To be paid from another chain, use <Link to="/shield">Shield</Link>.
      </p>
    </Page>
  );
}

export const routes: RouteObject[] = [
  { path: '/receive', Component: Receive },
  { path: '/receive/check', Component: CheckAddress },
];
