// Proving keys are read once for all workers, and released after a period without use.
import room from '../../generated/key-room.json' with { type: 'json' };
import type { Circuit } from './circuits.ts';
import type { FixedPoints, Query } from './finish.ts';
import { parseProvingKey } from './key-format.ts';
import { readProvingKeyInto } from './proving-keys.ts';

export interface LoadedKey {
  readonly fixed: FixedPoints;
  /** In shared memory where that is available, so that posting a slice to a worker copies nothing. */
  readonly queries: Record<Query, Uint8Array>;
}

export type KeySource = (circuit: Circuit) => Promise<LoadedKey>;

const IDLE_MS = 60_000;

async function loadKey(circuit: Circuit): Promise<LoadedKey> {
  const bytes = new Uint8Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(room[circuit]));
  const file = bytes.subarray(0, await readProvingKeyInto(circuit, bytes));
  const { alphaG1, betaG1, betaG2, deltaG1, deltaG2, a, bG1, bG2, h, l } = parseProvingKey(file);
  // The file ends with h and l. Close the gap between them and append bG1, so that the three are one run of points.
  let end = h.byteOffset + h.length;
  for (const { byteOffset, length } of [l, bG1]) {
    bytes.copyWithin(end, byteOffset, byteOffset + length);
    end += length;
  }
  return {
    // Copies, because a view would keep the whole file alive, and be posted with it.
    fixed: {
      alphaG1: alphaG1.slice(),
      betaG1: betaG1.slice(),
      betaG2: betaG2.slice(),
      deltaG1: deltaG1.slice(),
      deltaG2: deltaG2.slice(),
    },
    queries: { a, b: bG2, c: bytes.subarray(h.byteOffset, end) },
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
    // The caller gets the error through `key`. Dropping the entry lets the next call try again.
    key.catch(() => forget(circuit));
    return key;
  };
}
