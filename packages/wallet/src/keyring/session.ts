// What stays in memory while the app runs. It follows the vault.
import { createListeners } from '@gloam/protocol';
import type { Birthday, KeyValueStore, NodeSetting, VaultContents } from '@gloam/storage';
import { base64 } from '@scure/base';

/** What it takes to sync every wallet. None of it can spend. Byte strings are base64. */
export interface Viewing {
  /** The active wallet's. */
  id: string;
  wallets: { id: string; fullViewingKey: string; databaseKey: string; birthday?: Birthday }[];
  chainId: string;
  /** The chosen node, then its spares. */
  nodes: NodeSetting[];
  /** The one of them that is in use. */
  nodeUrl: string;
}

interface Stored {
  /** Present only while the wallet is unlocked. */
  vaultKey?: string;
  /** When the vault key stops counting, in milliseconds since 1970. */
  lockAt?: number;
  /** Stays after locking, so that sync goes on until the app closes. */
  viewing?: Viewing;
}

const FIELDS: (keyof Stored)[] = ['vaultKey', 'lockAt', 'viewing'];

export interface Session {
  /** The same object for as long as nothing changes. */
  read(): Promise<Stored>;
  viewing(): Promise<Viewing | undefined>;
  /** The deadline is checked here too, because an alarm can be late, as after sleep. */
  vaultKey(): Promise<Uint8Array | undefined>;
  set(fields: Stored): Promise<void>;
  remove(fields?: (keyof Stored)[]): Promise<void>;
  /** Each of these returns a function that stops the calls. */
  onChange<Field extends keyof Stored>(
    field: Field,
    listener: (now: Stored[Field], before: Stored[Field]) => void,
  ): () => void;
  /** Calls back when the active wallet gives way to another, or to none. */
  onWalletSwitch(listener: () => void): () => void;
}

export function createSession(store: KeyValueStore, now: () => number): Session {
  const changed = createListeners<Parameters<Parameters<KeyValueStore['onChange']>[0]>>();
  let cached: Promise<Stored> | undefined;
  const forget = (): void => (cached = undefined);
  store.onChange(changes => {
    forget();
    changed.tell(changes);
  });

  function read(): Promise<Stored> {
    const reading = (cached ??= store.get(FIELDS));
    reading.catch(() => cached === reading && forget());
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

export const nodeInUse = ({ nodeUrl, nodes }: Viewing): NodeSetting => nodes.find(({ url }) => url === nodeUrl)!;

/** A spare that has taken over stays in use, until the user chooses another node or removes the spare. */
export function viewingOf(contents: VaultContents, before?: Viewing): Viewing {
  const { url, chainId } = contents.node;
  const nodes = [contents.node, ...contents.spareNodes.filter(spare => spare.chainId === chainId)];
  const nodeUrl =
    before?.nodes[0]?.url === url && nodes.some(node => node.url === before.nodeUrl) ? before.nodeUrl : url;
  const wallets = contents.wallets.map(({ id, fullViewingKey, databaseKey, birthdays }) => ({
    id,
    fullViewingKey,
    databaseKey,
    birthday: birthdays.find(known => known.chainId === chainId),
  }));
  return { id: contents.activeId, wallets, chainId, nodes, nodeUrl };
}
