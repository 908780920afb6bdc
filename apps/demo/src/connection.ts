import type { Client } from '@connectrpc/connect';
import { createPenumbraClient, PenumbraClient, PenumbraState } from '@penumbra-zone/client';
import { ViewService } from '@penumbra-zone/protobuf';
import { create } from 'zustand';
import { explain } from './errors.ts';

export type View = Client<typeof ViewService>;

export interface Wallet {
  name: string;
  view: View;
  disconnect: () => void;
}

/** `pending` is the origin of the provider that is being asked. */
export const useConnection = create<{ wallet?: Wallet; pending?: string; error?: string }>(() => ({}));

const set = (state: ReturnType<typeof useConnection.getState>) => useConnection.setState(state, true);

/** A client stays with its first provider, so each attempt has a client of its own. */
export async function connect(origin: string): Promise<void> {
  set({ pending: origin });
  try {
    const client = createPenumbraClient();
    await client.connect(origin);
    const ended = new AbortController();
    client.onConnectionStateChange(({ state }) => {
      if (state !== PenumbraState.Disconnected) return;
      ended.abort();
      set({});
    }, ended.signal);
    const disconnect = () => void client.disconnect().catch((error: unknown) => set({ error: explain(error) }));
    set({ wallet: { name: client.manifest?.name ?? origin, view: client.service(ViewService), disconnect } });
  } catch (error) {
    set({ error: explain(error) });
  }
}

/** Picks up a wallet that approved this site before, which takes no click and shows no popup. */
export function reconnect(): void {
  const approved = Object.keys(PenumbraClient.getProviders()).find(origin =>
    PenumbraClient.isProviderConnected(origin),
  );
  if (approved) void connect(approved);
}
