import type { Message } from '@bufbuild/protobuf';
import type { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import type { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { isVerifiable, type StateRead, type Store } from './store.ts';
import type { Write } from './update-proof.ts';

/** What a block accumulates besides its writes. It is copied with each fork, but is never written to the store. */
export interface Pending {
  /** The position in the commitment tree of the first payload. */
  firstPosition: bigint;
  payloads: StatePayload[];
  nullifiers: Nullifier[];
  events: Message[];
}

/** Uncommitted writes on top of the store. To roll them back, discard the delta. */
export interface StateDelta extends StateRead {
  readonly pending: Pending;
  put(key: string, value: Uint8Array): void;
  delete(key: string): void;
  /** A copy with every write so far. Later writes to either are not visible in the other. */
  fork(): StateDelta;
  /** Commits the writes and returns the verifiable ones in key order. This ends the delta and all its forks. */
  apply(): Write[];
}

export function createDelta(store: Store, firstPosition = 0n): StateDelta {
  let applied = false;

  function branch(writes: Map<string, Uint8Array | undefined>, pending: Pending): StateDelta {
    const openWrites = (): typeof writes => {
      if (applied) throw new Error('This delta, or a fork of it, was already applied.');
      return writes;
    };
    const get = (key: string): Uint8Array | undefined => (openWrites().has(key) ? writes.get(key) : store.get(key));
    return {
      pending,
      get,
      keys: prefix =>
        [...new Set([...store.keys(prefix), ...openWrites().keys()])]
          .filter(key => key.startsWith(prefix) && get(key))
          .sort(),
      put: (key, value) => void openWrites().set(key, value),
      delete: key => void openWrites().set(key, undefined),
      fork: () =>
        branch(new Map(openWrites()), {
          firstPosition,
          payloads: [...pending.payloads],
          nullifiers: [...pending.nullifiers],
          events: [...pending.events],
        }),
      apply() {
        const sorted = [...openWrites().keys()].sort().map(key => ({ key, value: writes.get(key) }));
        store.commit(sorted);
        applied = true;
        return sorted.filter(({ key }) => isVerifiable(key));
      },
    };
  }

  return branch(new Map(), { firstPosition, payloads: [], nullifiers: [], events: [] });
}
