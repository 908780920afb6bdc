// This page's copy of the drafts. The service worker has the stored ones, which every open page follows.
import { createStore, type StoreApi } from 'zustand';
import { command, subscribe } from '../commands.ts';

/** By each form's name. */
type Drafts = Record<string, unknown>;

export interface DraftStore extends StoreApi<Drafts> {
  /** Saving undefined removes the draft. */
  save: (name: string, value: unknown) => void;
  /** Applies the changes that other pages and the wallet store, until the returned function is called. */
  follow: () => () => void;
}

const idOf = (draft: unknown): string | undefined => (draft as { id?: string } | undefined)?.id;

export function createDraftStore(initial: Drafts): DraftStore {
  const store = createStore<Drafts>(() => initial);
  /** The last write to each draft, until it is stored. Till then this page's copy is the newer one. */
  const unsaved = new Map<string, number>();
  /** The ids of drafts that have been removed. */
  const ended = new Set<string | undefined>();
  /** Counts reads and writes, so that the result of a read is dropped if a later read or write has begun. */
  let latest = 0;

  function save(name: string, value: unknown): void {
    latest++;
    const turn = latest;
    unsaved.set(name, turn);
    store.setState({ [name]: value });
    command('saveDraft', { name, value }).then(
      () => {
        if (unsaved.get(name) !== turn) return;
        unsaved.delete(name);
        void read();
      },
      // The wallet has locked or restarted. The page keeps its copy, and the next change stores all of it.
      () => undefined,
    );
  }

  /** A keystroke that raced with a draft's removal has stored it again, so it is removed once more. */
  function removeEnded(): void {
    for (const [name, draft] of Object.entries(store.getState())) {
      if (ended.has(idOf(draft))) save(name, undefined);
    }
  }

  async function read(): Promise<void> {
    latest++;
    const turn = latest;
    // It fails if the wallet has locked, and then no form is shown.
    const stored = await command('drafts', {}).catch(() => undefined);
    if (!stored || turn !== latest) return;
    const newer = Object.entries(store.getState()).filter(([name]) => unsaved.has(name));
    store.setState({ ...stored, ...Object.fromEntries(newer) }, true);
    removeEnded();
  }

  const follow = (): (() => void) =>
    subscribe('watchDrafts', {}, ({ removedIds }) => {
      for (const id of removedIds) ended.add(id);
      void read();
    });

  return { ...store, save, follow };
}
