import {
  createContext,
  useContext,
  useEffect,
  useLayoutEffect,
  useMemo,
  useState,
  useSyncExternalStore,
  type ReactNode,
} from 'react';
import { originOf, type PenumbraProvider } from '../provider.ts';
import { PenumbraState } from '../state.ts';
import { createSession, type Session, type Snapshot } from './session.ts';

export interface PenumbraContextProviderProps {
  /** A provider, or its origin. Leave it out until the user has chosen. */
  penumbra?: PenumbraProvider | string | undefined;
  /** Asks the user to connect when this turns true. A site that is approved already connects without it. */
  makeApprovalRequest?: boolean | undefined;
  children?: ReactNode;
}

export interface PenumbraContext extends Omit<Snapshot, 'ready'> {
  connected: boolean;
  /** Asks the user, if need be. It never rejects: see `failure`. */
  connect: () => Promise<void>;
  /** Revokes the site's approval. It never rejects: see `failure`. */
  disconnect: () => Promise<void>;
}

const SessionContext = createContext<Session | undefined>(undefined);

export function PenumbraContextProvider(props: PenumbraContextProviderProps): ReactNode {
  const { penumbra, makeApprovalRequest, children } = props;
  const origin = typeof penumbra === 'object' ? originOf(penumbra.manifest) : penumbra;
  const [session] = useState(createSession);
  // A layout effect runs before the children's effects, so none of them calls the provider that was chosen before.
  useLayoutEffect(() => session.choose(origin), [session, origin]);
  useEffect(() => {
    if (origin && makeApprovalRequest) void session.connect();
  }, [session, origin, makeApprovalRequest]);
  return <SessionContext.Provider value={session}>{children}</SessionContext.Provider>;
}

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error('A Penumbra hook needs a <PenumbraContextProvider> above its component.');
  return session;
}

export function useSnapshot(): Snapshot {
  const { subscribe, snapshot } = useSession();
  return useSyncExternalStore(subscribe, snapshot, snapshot);
}

/** The chosen provider, the state of its connection, and the means to change it. */
export function usePenumbra(): PenumbraContext {
  const { connect, disconnect } = useSession();
  const { origin, manifest, state, failure } = useSnapshot();
  return useMemo(
    () => ({ origin, manifest, state, failure, connected: state === PenumbraState.Connected, connect, disconnect }),
    [origin, manifest, state, failure, connect, disconnect],
  );
}
