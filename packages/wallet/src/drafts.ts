// A form's draft outlives the toolbar's popup. It is kept only in memory, and is removed when the wallet locks.
import { logFailure } from '@gloam/protocol';
import { Mutex } from 'async-mutex';
import type { Uses } from './core.ts';

export interface Drafts {
  /** The active wallet's drafts on this chain, by each form's name. */
  drafts(request: object): Promise<Record<string, unknown>>;
  /** The value is stored as JSON. Omitting it removes the draft. */
  saveDraft(request: { name: string; value?: unknown }): Promise<void>;
}

/** By wallet and chain, and then by each form's name. */
type StoredDrafts = Record<string, Record<string, unknown> | undefined>;

/** The ids of the drafts that a change to the session's store has removed. */
export function removedDraftIds(before: unknown = {}, after: unknown = {}): string[] {
  return Object.entries(before as StoredDrafts).flatMap(([owner, drafts = {}]) =>
    Object.entries(drafts).flatMap(([name, draft]) => {
      const isRemoved = (after as StoredDrafts)[owner]?.[name] === undefined;
      return isRemoved ? ((draft as { id?: string }).id ?? []) : [];
    }),
  );
}

export function createDrafts({ keyring, session, stores }: Uses<'keyring' | 'session' | 'stores'>): Drafts {
  const mutex = new Mutex();
  async function read(): Promise<{ owner: string; all: StoredDrafts }> {
    await keyring.requireUnlocked();
    const { id, chainId } = (await session.viewing())!;
    return { owner: `${id} ${chainId}`, all: ((await stores.session.get(['drafts'])).drafts ?? {}) as never };
  }
  keyring.onLockChange(unlocked => {
    if (!unlocked)
      void mutex.runExclusive(() => stores.session.remove(['drafts'])).catch(logFailure('Could not remove the drafts'));
  });
  return {
    drafts: () => mutex.runExclusive(() => read().then(({ owner, all }) => all[owner] ?? {})),
    saveDraft: ({ name, value }) =>
      mutex.runExclusive(async () => {
        const { owner, all } = await read();
        const kept = Object.entries({ ...all[owner], [name]: value }).filter(([, each]) => each !== undefined);
        await stores.session.set({ drafts: { ...all, [owner]: Object.fromEntries(kept) } });
      }),
  };
}
