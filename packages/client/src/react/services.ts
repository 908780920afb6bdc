import type { ServiceType } from '@bufbuild/protobuf';
import { createClient, type Client, type Transport } from '@connectrpc/connect';
import { useSession, useSnapshot } from './context.tsx';

// React drops the memos of a component that suspends as it mounts, and `use` needs the same promise again.
const cacheByOwner = new WeakMap<object, Map<ServiceType, unknown>>();

function cached<T>(owner: object, service: ServiceType, make: () => T): T {
  if (!cacheByOwner.has(owner)) cacheByOwner.set(owner, new Map());
  const byService = cacheByOwner.get(owner)!;
  if (!byService.has(service)) byService.set(service, make());
  return byService.get(service) as T;
}

const clientOf = <Service extends ServiceType>(service: Service, transport: Transport) =>
  cached(transport, service, () => createClient(service, transport));

/** Resolves once the provider is connected, and rejects if the attempt fails. It suits React's `use`. */
export const usePenumbraTransport = (): Promise<Transport> => useSnapshot().ready;

/**
 * Returns a transport immediately, and always the same one. Its calls wait for a connection, and fail if the attempt
 * does.
 */
export const usePenumbraTransportSync = (): Transport => useSession().transport;

/** As `usePenumbraTransport`, for a client of one service. */
export function usePenumbraService<Service extends ServiceType>(service: Service): Promise<Client<Service>> {
  const ready = usePenumbraTransport();
  return cached(ready, service, () => {
    const client = ready.then(transport => clientOf(service, transport));
    // The component gets the error from this promise, and `usePenumbra` has it as `failure`.
    client.catch(() => undefined);
    return client;
  });
}

/** As `usePenumbraTransportSync`, for a client of one service. */
export const usePenumbraServiceSync = <Service extends ServiceType>(service: Service): Client<Service> =>
  clientOf(service, usePenumbraTransportSync());
