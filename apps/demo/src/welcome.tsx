import { PenumbraState } from '@gloam/client';
import { usePenumbra, usePenumbraProviders } from '@gloam/client/react';
import type { ReactNode } from 'react';
import { Alert } from './card.tsx';

export function Welcome({ onChoose }: { onChoose: (origin: string) => void }): ReactNode {
  const choices = usePenumbraProviders();
  const { origin: chosen, state, failure, connect } = usePenumbra();
  const isPending = state === PenumbraState.Pending;
  return (
    <section className="card welcome">
      <h2>Private payments, from any page</h2>
      <p className="muted">
        Connect a Penumbra wallet to see its balances, send and swap. Your keys stay in the wallet, and it asks you
        before it signs anything.
      </p>
      {choices?.map(({ origin, manifest, icon }) => (
        <button
          key={origin}
          className="choice"
          disabled={isPending}
          onClick={() => (origin === chosen ? void connect() : onChoose(origin))}
        >
          <img src={icon} alt="" />
          Connect {manifest.name}
        </button>
      ))}
      {isPending && <p role="status">Waiting for the wallet…</p>}
      <Alert error={choices?.length === 0 ? 'No Penumbra wallet was found. Install one, then reload.' : failure} />
    </section>
  );
}
