import type { ReactNode } from 'react';
import { useConnection } from './connection.ts';
import { Dashboard } from './dashboard.tsx';
import { Welcome } from './welcome.tsx';

export function App(): ReactNode {
  const wallet = useConnection(state => state.wallet);
  return (
    <>
      <header>
        <h1>
          Penumbra Pay <small>demo</small>
        </h1>
        {wallet && (
          <div className="row">
            <span className="muted">Connected to {wallet.name}</span>
            <button onClick={wallet.disconnect}>Disconnect</button>
          </div>
        )}
      </header>
      <main>{wallet ? <Dashboard view={wallet.view} /> : <Welcome />}</main>
    </>
  );
}
