import { Code, ConnectError } from '@connectrpc/connect';
import { useEffect, useMemo, useRef, useState } from 'react';
import { usePenumbra } from './context.tsx';

export interface Subscription<Item> {
  /** Undefined until the first batch. */
  items?: Item[] | undefined;
  done?: boolean | undefined;
  error?: ConnectError | undefined;
}

interface Source<Item> {
  /** A new key starts over. With none, nothing is opened. */
  key: string | undefined;
  open: (signal: AbortSignal) => AsyncIterable<Item[]>;
  /** Whether each batch replaces the items before it. Otherwise it is appended to them. */
  replaces?: boolean;
  /** How many of the latest items to hold. */
  keep?: number;
  retry: boolean;
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 4000;
const PERMANENT = [Code.InvalidArgument, Code.Unimplemented];

async function run<Item>(source: Source<Item>, signal: AbortSignal, report: (state: Subscription<Item>) => void) {
  const { open, replaces, keep = Infinity, retry } = source;
  let items: Item[] | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const publish = (rest?: Subscription<Item>) => {
    clearTimeout(timer);
    timer = undefined;
    items = items?.slice(Math.max(0, items.length - keep));
    if (!signal.aborted) report({ items: items && [...items], ...rest });
  };
  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    // The items from an earlier attempt stay on screen until this one yields its first batch.
    let isFirst = true;
    try {
      for await (const batch of open(signal)) {
        if (isFirst || replaces || !items) items = [];
        for (const item of batch) items.push(item);
        isFirst = false;
        // A burst of messages makes one render.
        timer ??= setTimeout(publish);
      }
      if (isFirst) items = [];
      return publish({ done: true });
    } catch (thrown) {
      const error = ConnectError.from(thrown);
      publish({ error });
      if (!retry || PERMANENT.includes(error.code) || signal.aborted) return;
      await new Promise(resolve => setTimeout(resolve, pause));
    }
  }
}

/** Reads a source while the provider is connected. It never returns items from another key or connection. */
export function useSubscription<Item>(source: Source<Item>): Subscription<Item> {
  const { origin, connected } = usePenumbra();
  const { key } = source;
  const identity = useMemo(() => (connected && key !== undefined ? { origin, key } : null), [origin, connected, key]);
  const [held, setHeld] = useState<{ identity: object; state: Subscription<Item> }>();
  const latest = useRef(source);
  useEffect(() => {
    latest.current = source;
  });
  useEffect(() => {
    if (!identity) return;
    const left = new AbortController();
    void run(latest.current, left.signal, state => setHeld({ identity, state }));
    return () => left.abort();
  }, [identity]);
  return held?.identity === identity ? held.state : {};
}
