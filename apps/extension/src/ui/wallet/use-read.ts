import { ConnectError } from '@connectrpc/connect';
import { useEffect, useState } from 'react';

const RETRY_MS = 2000;

/** Calls `read` now, whenever `version` changes, and a little after a failure. The last value stays up meanwhile. */
export function useRead<T>(read: () => Promise<T>, version?: unknown): { value?: T; problem?: string } {
  const [result, setResult] = useState<{ value?: T; problem?: string }>({});
  useEffect(() => {
    let current = true;
    let retry: ReturnType<typeof setTimeout> | undefined;
    const attempt = (): void =>
      void read().then(
        value => current && setResult({ value }),
        (error: unknown) => {
          if (!current) return;
          setResult(({ value }) => ({ value, problem: ConnectError.from(error).rawMessage }));
          retry = setTimeout(attempt, RETRY_MS);
        },
      );
    attempt();
    return () => {
      current = false;
      clearTimeout(retry);
    };
  }, [read, version]);
  return result;
}
