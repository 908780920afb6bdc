// What goes wrong between a wallet and an honest chain, as switches. See also lies.ts.
import { sha256 } from '@noble/hashes/sha2.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';

/** Faults of the stream of blocks, whether it is open already or not. Each block is a chance to strike. */
export const STREAM_FAULTS = ['cut', 'stall', 'early-end', 'skip', 'repeat', 'reorder'] as const;
/** Faults of any call. Each call is a chance to strike. */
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
  /** The only method that a fault of calls strikes, such as `BroadcastTxSync`. */
  method?: string;
  /** How likely each chance is taken, 1 by default. `stale` and `halt` always hold. */
  chance?: number;
  /** Fixes which chances are taken, and where a stream is cut. */
  seed?: number;
}

/** A fault that is switched on. */
export interface FaultSwitch {
  /** How often it has struck. */
  strikes: () => number;
  /** Ends it. What it has stalled or silenced stays so. */
  off: () => void;
}

export interface Faults {
  on(fault: Fault, options?: FaultOptions): FaultSwitch;
  /** The first of these faults that strikes now, with a random fraction for it to use. */
  strike<Kind extends Fault>(kinds: readonly Kind[], method?: string): { fault: Kind; at: number } | undefined;
  /** The last block that the node admits to. */
  visibleHeight(): bigint;
}

/** How far a stale node falls back. */
const STALE_BLOCKS = 10n;
const ALL: readonly string[] = [...STREAM_FAULTS, ...CALL_FAULTS, ...STATE_FAULTS];

export function createFaults(chainHeight: () => bigint): Faults {
  const active = new Set<FaultOptions & { fault: Fault; height: bigint; draws: number; strikes: number }>();
  const draw = (state: { seed?: number; draws: number }): number =>
    new DataView(sha256(utf8ToBytes(`${state.seed ?? 0}/${state.draws++}`)).buffer).getUint32(0) / 2 ** 32;

  return {
    on(fault, options = {}) {
      if (!ALL.includes(fault)) throw new RangeError(`There is no fault "${fault}". There are ${ALL.join(', ')}.`);
      const chance = fault === 'halt' ? 1 : (options.chance ?? 1);
      const state = { ...options, chance, fault, height: chainHeight(), draws: 0, strikes: 0 };
      active.add(state);
      return { strikes: () => state.strikes, off: () => void active.delete(state) };
    },
    strike(kinds, method) {
      for (const state of active) {
        const fault = kinds.find(kind => kind === state.fault);
        if (!fault || (method && (state.method ?? method) !== method) || draw(state) >= state.chance!) continue;
        state.strikes++;
        return { fault, at: draw(state) };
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
