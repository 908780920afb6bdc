import { PenumbraClient } from '@gloam/client';
import { PenumbraContextProvider, usePenumbra } from '@gloam/client/react';
import { type ReactNode, useEffect, useState, useSyncExternalStore } from 'react';
import { Checkout } from './checkout.tsx';
import { Dashboard } from './dashboard.tsx';
import { Welcome } from './welcome.tsx';

/** A wallet that approved this site before connects with no click and no popup. */
const approvedOrigin = () =>
  Object.keys(PenumbraClient.getProviders()).find(origin => PenumbraClient.isProviderConnected(origin));

const Connected = ({ otherwise }: { otherwise: ReactNode }) => (usePenumbra().connected ? <Dashboard /> : otherwise);

function Wallet() {
  const [choice, setChoice] = useState(() => ({ origin: approvedOrigin(), shouldRequestApproval: false }));
  // A wallet that was locked when this page loaded reports its connection only once it is unlocked.
  useEffect(() => {
    const providers = Object.values(PenumbraClient.getProviders());
    const onStateChange = () =>
      setChoice(before => (before.origin ? before : { origin: approvedOrigin(), shouldRequestApproval: false }));
    providers.forEach(provider => provider.addEventListener('penumbrastate', onStateChange));
    return () => providers.forEach(provider => provider.removeEventListener('penumbrastate', onStateChange));
  }, []);
  return (
    <PenumbraContextProvider penumbra={choice.origin} makeApprovalRequest={choice.shouldRequestApproval}>
      <Connected otherwise={<Welcome onChoose={origin => setChoice({ origin, shouldRequestApproval: true })} />} />
    </PenumbraContextProvider>
  );
}

function onHashChange(listener: () => void) {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function App(): ReactNode {
  const isCheckout = useSyncExternalStore(onHashChange, () => location.hash === '#checkout');
  return (
    <>
      <header>
        <h1>
          Penumbra Pay <small>demo</small>
        </h1>
        <nav>
          <a href="#" aria-current={isCheckout ? undefined : 'page'}>
            Wallet
          </a>
          <a href="#checkout" aria-current={isCheckout ? 'page' : undefined}>
            Checkout
          </a>
        </nav>
      </header>
      <main>{isCheckout ? <Checkout /> : <Wallet />}</main>
    </>
  );
}
