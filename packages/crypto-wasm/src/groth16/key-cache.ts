// Proving keys, read once for all workers and let go when nothing has needed them for a while.
import type { Circuit } from './circuits.ts';
import type { FixedPoints, Query } from './finish.ts';
import { parseProvingKey } from './key-format.ts';
import { readProvingKey } from './proving-keys.ts';

export interface LoadedKey {
  readonly fixed: FixedPoints;
  /** In shared memory where there is such a thing, so that posting a part of one copies nothing. */
  readonly queries: Record<Query, Uint8Array>;
}

export type KeySource = (circuit: Circuit) => Promise<LoadedKey>;

const IDLE_MS = 60_000;

function shared(...parts: Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const bytes = new Uint8Array(globalThis.SharedArrayBuffer ? new SharedArrayBuffer(length) : new ArrayBuffer(length));
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
  return bytes;
}

async function loadKey(circuit: Circuit): Promise<LoadedKey> {
  const { alphaG1, betaG1, betaG2, deltaG1, deltaG2, a, bG1, bG2, h, l } = parseProvingKey(
    await readProvingKey(circuit),
  );
  return {
    // Copies, because a view would keep the whole file alive, and be posted with it.
    fixed: {
      alphaG1: alphaG1.slice(),
      betaG1: betaG1.slice(),
      betaG2: betaG2.slice(),
      deltaG1: deltaG1.slice(),
      deltaG2: deltaG2.slice(),
    },
    queries: { a: shared(a), b: shared(bG2), c: shared(h, l, bG1) },
  };
}

export function createKeyCache(load: KeySource = loadKey): KeySource {
  const cached = new Map<Circuit, { key: Promise<LoadedKey>; timer: ReturnType<typeof setTimeout> }>();
  function forget(circuit: Circuit): void {
    clearTimeout(cached.get(circuit)?.timer);
    cached.delete(circuit);
  }
  return circuit => {
    const key = cached.get(circuit)?.key ?? load(circuit);
    forget(circuit);
    const timer = setTimeout(() => forget(circuit), IDLE_MS);
    // Under Node, a waiting timer would keep the process alive.
    if (typeof timer === 'object') timer.unref();
    cached.set(circuit, { key, timer });
    key.catch(() => forget(circuit));
    return key;
  };
}
