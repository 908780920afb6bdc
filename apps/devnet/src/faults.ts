// Fault injection: failures of the network or the node, on an honest chain, that a test can switch on and off. A fault
// "strikes" each time it takes effect. For false replies, see lies.ts.
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';

/** Faults of the block stream, including streams that are already open. They can strike at each block. */
export const STREAM_FAULTS = ['cut', 'stall', 'early-end', 'skip', 'repeat', 'reorder'] as const;
/** Faults that can strike any RPC call. */
export const CALL_FAULTS = [
  '302',
  '401',
  '403',
  '429',
  '502',
  'missing-method',
  'silence',
  'lost-request',
  'lost-reply',
] as const;
const STATE_FAULTS = ['no-transactions', 'stale', 'halt'] as const;

export type Fault = (typeof STREAM_FAULTS | typeof CALL_FAULTS | typeof STATE_FAULTS)[number];

export interface FaultOptions {
  /** Limits a call fault to one method, such as `BroadcastTxSync`. */
  method?: string;
  /** The probability that it strikes a block or a call, 1 by default. `stale` and `halt` ignore this. */
  chance?: number;
  /** Seeds the random choices: when the fault strikes, and where a stream is cut. */
  seed?: number;
}

/** A fault that is switched on. */
export interface FaultSwitch {
  /** How many times the fault has taken effect. */
  strikes: () => number;
  /** Switches the fault off. Streams and calls that it has already stalled or silenced do not recover. */
  off: () => void;
}

export interface Faults {
  on(fault: Fault, options?: FaultOptions): FaultSwitch;
  /** Returns the first active fault among `kinds` that strikes now. `at` is a random number in [0, 1) for its use. */
  strike<Kind extends Fault>(kinds: readonly Kind[], method?: string): { fault: Kind; at: number } | undefined;
  /** The height that the node reports. It is behind the chain's while `stale` is on. */
  visibleHeight(): bigint;
}

/** How many blocks a stale node's height drops when the fault is switched on. */
const STALE_BLOCKS = 10n;
const ALL_FAULTS: readonly string[] = [...STREAM_FAULTS, ...CALL_FAULTS, ...STATE_FAULTS];

/** The next number in [0, 1) of a fault's deterministic random sequence. */
function nextRandom(state: { seed?: number; draws: number }): number {
  const digest = sha256(utf8ToBytes(`${state.seed ?? 0}/${state.draws}`));
  state.draws++;
  return new DataView(digest.buffer).getUint32(0) / 2 ** 32;
}

export function createFaults(chainHeight: () => bigint): Faults {
  const active = new Set<FaultOptions & { fault: Fault; height: bigint; draws: number; strikes: number }>();

  return {
    on(fault, options = {}) {
      if (!ALL_FAULTS.includes(fault))
        throw new RangeError(`There is no fault "${fault}". There are ${ALL_FAULTS.join(', ')}.`);
      const chance = fault === 'halt' ? 1 : (options.chance ?? 1);
      const state = { ...options, chance, fault, height: chainHeight(), draws: 0, strikes: 0 };
      active.add(state);
      return { strikes: () => state.strikes, off: () => void active.delete(state) };
    },
    strike(kinds, method) {
      for (const state of active) {
        const fault = kinds.find(kind => kind === state.fault);
        const isForOtherMethod = method && (state.method ?? method) !== method;
        if (!fault || isForOtherMethod) continue;
        if (nextRandom(state) >= state.chance!) continue;
        state.strikes++;
        return { fault, at: nextRandom(state) };
      }
      return undefined;
    },
    visibleHeight() {
      const stale = [...active].find(({ fault }) => fault === 'stale');
      if (!stale) return chainHeight();
      stale.strikes++;
      return stale.height > STALE_BLOCKS ? stale.height - STALE_BLOCKS : 1n;
    },
  };
}
