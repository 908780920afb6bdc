import { PenumbraClient } from '@penumbra-zone/client';
import { useEffect, useState, type ReactNode } from 'react';
import { Alert } from './card.tsx';
import { connect, useConnection } from './connection.ts';

interface Choice {
  origin: string;
  name: string;
  icon: string;
}

/** Any script can claim to be a provider. Only those whose origin serves a manifest are listed. */
async function findWallets(): Promise<Choice[]> {
  const found = await Promise.allSettled(
    Object.entries(PenumbraClient.getProviderManifests()).map(async ([origin, manifest]) => {
      const { name, icons } = await manifest;
      return { origin, name, icon: URL.createObjectURL(icons[128]) };
    }),
  );
  return found.flatMap(result => (result.status === 'fulfilled' ? result.value : []));
}

let wallets: Promise<Choice[]> | undefined;

export function Welcome(): ReactNode {
  const { pending, error } = useConnection();
  const [choices, setChoices] = useState<Choice[]>();
  useEffect(() => void (wallets ??= findWallets()).then(setChoices), []);
  return (
    <section className="card welcome">
      <h2>Private payments, from any page</h2>
      <p className="muted">
        Connect a Penumbra wallet to see its balances and send a payment. Your keys stay in the wallet, and it asks you
        before it signs anything.
      </p>
      {choices?.map(({ origin, name, icon }) => (
        <button key={origin} className="choice" disabled={pending !== undefined} onClick={() => void connect(origin)}>
          <img src={icon} alt="" />
          Connect {name}
        </button>
      ))}
      {pending && <p role="status">Waiting for the wallet…</p>}
      <Alert message={choices?.length === 0 ? 'No Penumbra wallet was found. Install one, then reload.' : error} />
    </section>
  );
}
