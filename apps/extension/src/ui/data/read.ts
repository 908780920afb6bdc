import { QueryClient, useQuery, type UseQueryResult } from '@tanstack/react-query';

/**
 * The interval for repeating a failed read, and a live one while no block arrives: names and rates can arrive between
 * blocks.
 */
const REPEAT_MS = 5000;

/** Holds what the screens have read of one wallet, in memory only. */
export const createReads = (): QueryClient =>
  new QueryClient({
    defaultOptions: {
      queries: {
        // Chrome calls itself offline even when the node is on this machine.
        networkMode: 'always',
        refetchOnWindowFocus: false,
        structuralSharing: false,
        retry: 1,
        retryDelay: 300,
        refetchInterval: ({ state, meta }) => (state.error !== null || meta?.live === true) && REPEAT_MS,
      },
    },
  });

/** Repeats every live read that a screen shows. One that is still running is left to finish. */
export const refreshLive = (reads: QueryClient): void =>
  void reads.invalidateQueries({ predicate: ({ meta }) => meta?.live === true }, { cancelRefetch: false });

interface ReadOptions {
  /** Whether to read again after each block. */
  live?: boolean;
  enabled?: boolean;
  /** How often to read again. */
  everyMs?: number;
  /** False shows a failure at once. */
  retry?: false;
}

/** Reads when a screen opens or `key` changes, and again a little after a failure. */
export const useRead = <Data>(
  key: readonly (string | number | undefined)[],
  read: (signal: AbortSignal) => Promise<Data>,
  { live = false, enabled = true, everyMs, retry }: ReadOptions = {},
): UseQueryResult<Data> =>
  useQuery({
    queryKey: key,
    queryFn: ({ signal }) => read(signal),
    meta: { live },
    enabled,
    ...(retry === false && { retry }),
    ...(everyMs && { refetchInterval: everyMs }),
  });
