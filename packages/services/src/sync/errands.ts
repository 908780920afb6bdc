// Requests that balances do not depend on. They run beside sync, and one that the node fails is tried again later.

/** Says whether it got all that it wanted. */
type Errand = () => Promise<boolean>;

export interface Errands {
  /** Does nothing if an errand with this key is still open. */
  add(key: string, errand: Errand): void;
  /** Starts again those that failed and have waited long enough. */
  retry(): void;
  /** Resolves once each errand has had its first try, or the node has failed one. */
  tried(): Promise<void>;
}

interface Entry {
  key: string;
  errand: Errand;
  failures: number;
  due: number;
}

const AT_ONCE = 4;
const LONGEST_WAIT_MS = 3_600_000;

export function createErrands(firstWaitMs: number): Errands {
  const open = new Set<string>();
  const untried = new Set<Entry>();
  const queue: Entry[] = [];
  const waiting = new Set<Entry>();
  const listeners: (() => void)[] = [];
  let running = 0;

  function postpone(entry: Entry): void {
    entry.due = performance.now() + Math.min(LONGEST_WAIT_MS, firstWaitMs * (2 ** entry.failures++ - 1));
    waiting.add(entry);
  }

  async function run(entry: Entry): Promise<void> {
    running++;
    try {
      if (await entry.errand()) open.delete(entry.key);
      else postpone(entry);
    } catch {
      // The others would most likely fail too, each after its own timeout.
      [...queue.splice(0), entry].forEach(postpone);
      untried.clear();
    }
    untried.delete(entry);
    running--;
    pump();
  }

  function pump(): void {
    while (running < AT_ONCE && queue.length) void run(queue.shift()!);
    if (!untried.size) for (const listener of listeners.splice(0)) listener();
  }

  return {
    add(key, errand) {
      if (open.has(key)) return;
      const entry = { key, errand, failures: 0, due: 0 };
      open.add(key);
      untried.add(entry);
      queue.push(entry);
      queueMicrotask(pump);
    },
    retry() {
      for (const entry of waiting) if (entry.due <= performance.now() && waiting.delete(entry)) queue.push(entry);
      pump();
    },
    tried: () => new Promise(resolve => (untried.size ? listeners.push(resolve) : resolve())),
  };
}
