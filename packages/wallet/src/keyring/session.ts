// The state that stays in memory while the app runs. It is derived from the vault.
import { createListeners } from '@gloam/protocol';
import type { KeyValueStore, VaultContents } from '@gloam/storage';
import { base64 } from '@scure/base';
import type { Viewing } from '../viewing.ts';

interface Stored {
  /** Present only while the wallet is unlocked. */
  vaultKey?: string;
  /** When the vault key expires, in milliseconds since 1970. */
  lockAt?: number;
  /** Stays after locking, so that sync goes on until the app closes. */
  viewing?: Viewing;
}

const FIELDS: (keyof Stored)[] = ['vaultKey', 'lockAt', 'viewing'];

export interface Session {
  /** Returns the same object for as long as nothing changes. */
  read(): Promise<Stored>;
  viewing(): Promise<Viewing | undefined>;
  /** The deadline is checked here too, because an alarm can be late, as after sleep. */
  vaultKey(): Promise<Uint8Array | undefined>;
  set(fields: Stored): Promise<void>;
  remove(fields?: (keyof Stored)[]): Promise<void>;
  /** Each of these returns a function that unsubscribes. */
  onChange<Field extends keyof Stored>(
    field: Field,
    listener: (now: Stored[Field], before: Stored[Field]) => void,
  ): () => void;
  /** Calls back when the active wallet changes or is removed. */
  onWalletSwitch(listener: () => void): () => void;
}

/** The `lockAt` of a wallet that is used at `now`. */
export const lockTimeOf = ({ autoLockMinutes }: VaultContents, now: number): number => now + autoLockMinutes * 60_000;

export function createSession(store: KeyValueStore, now: () => number): Session {
  const changed = createListeners<Parameters<Parameters<KeyValueStore['onChange']>[0]>>();
  let cached: Promise<Stored> | undefined;
  function forget(): void {
    cached = undefined;
  }
  store.onChange(changes => {
    forget();
    changed.emit(changes);
  });

  function read(): Promise<Stored> {
    cached ??= store.get(FIELDS);
    const reading = cached;
    reading.catch(() => {
      // The caller gets the error. The next one reads again.
      if (cached === reading) forget();
    });
    return reading;
  }

  const onChange: Session['onChange'] = (field, listener) =>
    changed.add(({ [field]: change }) => {
      if (change) listener(change.newValue as never, change.oldValue as never);
    });

  return {
    read,
    viewing: async () => (await read()).viewing,
    async vaultKey() {
      const { vaultKey, lockAt = 0 } = await read();
      return vaultKey !== undefined && now() < lockAt ? base64.decode(vaultKey) : undefined;
    },
    set: fields => store.set({ ...fields }).finally(forget),
    remove: (fields = FIELDS) => store.remove(fields).finally(forget),
    onChange,
    onWalletSwitch: listener =>
      onChange('viewing', (next, before) => {
        if (before && next?.id !== before.id) listener();
      }),
  };
}
