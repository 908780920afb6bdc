// The state behind a PenumbraContextProvider. It lives outside React, so an effect that runs twice changes nothing.
import type { Transport } from '@connectrpc/connect';
import { createPenumbraClient, type PenumbraClient } from '../client.ts';
import { PenumbraProviderNotAvailableError } from '../errors.ts';
import type { PenumbraManifest } from '../manifest.ts';
import { createScope } from '../signals.ts';
import { PenumbraState } from '../state.ts';

export interface Snapshot {
  /** The chosen provider's origin. */
  origin?: string | undefined;
  manifest?: PenumbraManifest | undefined;
  /** Undefined until the provider's manifest is checked. `Connected` means that calls go through now. */
  state?: PenumbraState | undefined;
  /** Why the last attempt to attach, connect or disconnect failed. */
  failure?: Error | undefined;
  /** Resolves with the present or the next connection, and rejects if the attempt at it fails. */
  ready: Promise<Transport>;
}

export interface Session {
  snapshot: () => Snapshot;
  subscribe: (listener: () => void) => () => void;
  /** Follows one provider until the returned function is called. */
  choose: (origin: string | undefined) => () => void;
  connect: () => Promise<void>;
  disconnect: () => Promise<void>;
  /** The same object for the session's life. Its calls wait for a connection. */
  transport: Transport;
}

function deferred<T>() {
  let resolve!: (value: T) => void;
  let reject!: (reason: unknown) => void;
  const promise = new Promise<T>((resolvePromise, rejectPromise) => {
    resolve = resolvePromise;
    reject = rejectPromise;
  });
  // Nobody may be waiting when it rejects. The snapshot's `failure` has the same error.
  promise.catch(() => undefined);
  return { promise, resolve, reject };
}

export const asError = (thrown: unknown): Error => (thrown instanceof Error ? thrown : new Error(String(thrown)));

export function createSession(): Session {
  const listeners = new Set<() => void>();
  // A client cannot be detached, so each is kept for when its provider is chosen again.
  const clients = new Map<string, PenumbraClient>();
  // The clients with a `connect` in progress. That call reports its own outcome, so their state events are not applied.
  const connecting = new Set<PenumbraClient>();
  let client: PenumbraClient | undefined;
  let next = deferred<Transport>();
  let snapshot: Snapshot = { ready: next.promise };

  function update(change: Partial<Snapshot>): void {
    const wasConnected = snapshot.state === PenumbraState.Connected;
    snapshot = { ...snapshot, ...change };
    const isConnected = snapshot.state === PenumbraState.Connected;
    if (isConnected) next.resolve(transport);
    else if (wasConnected) {
      next = deferred();
      snapshot.ready = next.promise;
    }
    if (change.failure && !isConnected) {
      // Calls that are already waiting get the failure. Calls that start later wait for another attempt.
      next.reject(change.failure);
      next = deferred();
    } else if (!snapshot.failure) snapshot.ready = next.promise;
    for (const listener of listeners) listener();
  }

  async function connect(): Promise<void> {
    const asked = client;
    if (!asked) return update({ failure: new PenumbraProviderNotAvailableError() });
    if (snapshot.state !== PenumbraState.Connected) update({ state: PenumbraState.Pending, failure: undefined });
    connecting.add(asked);
    try {
      await asked.connect().finally(() => connecting.delete(asked));
      if (asked === client) update({ state: asked.state, failure: undefined });
    } catch (error) {
      if (asked === client) update({ state: PenumbraState.Disconnected, failure: asError(error) });
    }
  }

  function choose(origin: string | undefined): () => void {
    if (origin && !clients.has(origin)) clients.set(origin, createPenumbraClient(origin));
    const chosen = origin ? clients.get(origin) : undefined;
    client = chosen;
    if (origin !== snapshot.origin) update({ origin, manifest: undefined, state: undefined, failure: undefined });
    const unsubscribed = new AbortController();
    const follow = () => {
      if (unsubscribed.signal.aborted || !chosen) return;
      update({ manifest: chosen.manifest });
      // A provider that has approved this site gives its port without asking the user.
      if (chosen.connected) void connect();
      else if (!connecting.has(chosen)) update({ state: chosen.state });
    };
    chosen?.onConnectionStateChange(follow, unsubscribed.signal);
    chosen?.attach(origin ?? '').then(follow, (error: unknown) => {
      if (!unsubscribed.signal.aborted) update({ failure: asError(error) });
    });
    return () => unsubscribed.abort();
  }

  async function connected(signal: AbortSignal | undefined, timeoutMs: number | undefined): Promise<Transport> {
    const scope = createScope(signal, timeoutMs);
    try {
      for (;;) {
        await scope.wait(next.promise);
        // A provider may close its port while the site is still approved.
        if (client?.connected && !client.transport) await scope.wait(client.connect());
        if (client?.transport) return client.transport;
        if (snapshot.state === PenumbraState.Connected) update({ state: PenumbraState.Disconnected });
      }
    } finally {
      scope.end();
    }
  }

  const transport: Transport = {
    unary: async (service, method, signal, timeoutMs, ...rest) =>
      (await connected(signal, timeoutMs)).unary(service, method, signal, timeoutMs, ...rest),
    stream: async (service, method, signal, timeoutMs, ...rest) =>
      (await connected(signal, timeoutMs)).stream(service, method, signal, timeoutMs, ...rest),
  };

  return {
    snapshot: () => snapshot,
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    choose,
    connect,
    disconnect: async () => client?.disconnect().catch((error: unknown) => update({ failure: asError(error) })),
    transport,
  };
}
