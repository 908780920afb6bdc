import { RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, type RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { Tabs } from '../components/tabs.tsx';
import { useSignerLimits } from '../data/signer.ts';
import { AccountField, useLinkedAccount } from '../fields/account.tsx';
import { CompareOnLedger } from '../ledger/compare-address.tsx';
import { AddressCard } from './address-card.tsx';
import { CheckAddress } from './check-address.tsx';
import { RequestPayment } from './request.tsx';
import { useAddress } from './use-address.ts';

const TABS = [
  { path: '/receive', name: 'Address' },
  { path: '/receive/request', name: 'Request' },
];
const tabs = <Tabs label="Way to be paid" tabs={TABS} />;

function Receive(): ReactNode {
  const { showsAddresses } = useSignerLimits();
  const [account, setAccount] = useLinkedAccount();
  const [fresh, setFresh] = useState(0);
  const query = useAddress(account, fresh);

  return (
    <Page title="Receive" tools={tabs}>
      <AccountField value={account} onChange={setAccount} />
      <Loaded query={query}>
        {address => (
          <AddressCard address={address}>
            <button onClick={() => setFresh(fresh + 1)}>
              <RefreshCw />
              New address
            </button>
          </AddressCard>
        )}
      </Loaded>
      {showsAddresses && fresh === 0 && <CompareOnLedger key={account} account={account} />}
      <p className="muted small">
        {fresh > 0
          ? 'This fresh address pays the same account. Nobody can tell that it and your others have one owner.'
          : "This is the account's main address. Give each payer a fresh one, and they cannot tell that they pay the same person."}{' '}
        To be paid from another chain, use <Link to="/shield">Shield</Link>. You can also{' '}
        <Link to="/receive/check">check an address</Link>.
      </p>
    </Page>
  );
}

export const routes: RouteObject[] = [
  { path: '/receive', Component: Receive },
  {
    path: '/receive/request',
    element: (
      <Page title="Receive" tools={tabs}>
        <RequestPayment />
      </Page>
    ),
  },
  { path: '/receive/check', Component: CheckAddress },
];
