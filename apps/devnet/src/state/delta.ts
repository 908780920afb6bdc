import type { Message } from '@bufbuild/protobuf';
import type { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import type { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { isVerifiable, type StateRead, type Store } from './store.ts';
import type { Write } from './update-proof.ts';

/** What a block gathers beside its writes. It forks with them, but never enters the store. */
export interface Pending {
  /** The position in the commitment tree of the first payload. */
  firstPosition: bigint;
  payloads: StatePayload[];
  nullifiers: Nullifier[];
  events: Message[];
}

/** Writes that the store has not seen. To drop them, drop the delta. */
export interface StateDelta extends StateRead {
  readonly pending: Pending;
  put(key: string, value: Uint8Array): void;
  delete(key: string): void;
  /** A copy with every write so far. From here on neither sees the other's. */
  fork(): StateDelta;
  /** Commits the writes and returns the verifiable ones in key order. This ends the delta and all its forks. */
  apply(): Write[];
}

export function createDelta(store: Store, firstPosition = 0n): StateDelta {
  let applied = false;

  function branch(writes: Map<string, Uint8Array | undefined>, pending: Pending): StateDelta {
    const live = (): typeof writes => {
      if (applied) throw new Error('This delta, or a fork of it, was already applied.');
      return writes;
    };
    const get = (key: string): Uint8Array | undefined => (live().has(key) ? writes.get(key) : store.get(key));
    return {
      pending,
      get,
      keys: prefix =>
        [...new Set([...store.keys(prefix), ...live().keys()])]
          .filter(key => key.startsWith(prefix) && get(key))
          .sort(),
      put: (key, value) => void live().set(key, value),
      delete: key => void live().set(key, undefined),
      fork: () =>
        branch(new Map(live()), {
          firstPosition,
          payloads: [...pending.payloads],
          nullifiers: [...pending.nullifiers],
          events: [...pending.events],
        }),
      apply() {
        const sorted = [...live().keys()].sort().map(key => ({ key, value: writes.get(key) }));
        store.commit(sorted);
        applied = true;
        return sorted.filter(({ key }) => isVerifiable(key));
      },
    };
  }

  return branch(new Map(), { firstPosition, payloads: [], nullifiers: [], events: [] });
}
