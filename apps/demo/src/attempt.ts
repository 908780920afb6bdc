import { useState } from 'react';

interface Outcome<T> {
  busy?: boolean;
  value?: T;
  error?: unknown;
}

/** Runs an async action for an event handler, and tracks whether it is pending, has a value or has failed. */
export function useAttempt<T>(): [Outcome<T>, (work: () => Promise<T>) => void] {
  const [outcome, setOutcome] = useState<Outcome<T>>({});
  function attempt(work: () => Promise<T>): void {
    setOutcome({ busy: true });
    work().then(
      value => setOutcome({ value }),
      (error: unknown) => setOutcome({ error }),
    );
  }
  return [outcome, attempt];
}
