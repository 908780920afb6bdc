// A device's disk, as one of its threads sees it. A dead thread's writes never land, and it hears of nothing more.
import { memoryDatabases, memorySlot, memoryStore } from '@gloam/storage/test-support/memory';
import { currentThread, never } from './threads.ts';

export function createDisk() {
  let writesLeft = Infinity;
  let failuresLeft = 0;

  function beforeWrite() {
    if (!currentThread().survives()) throw new Error('The thread is dead.');
    if (failuresLeft === 0 || writesLeft-- > 0) return;
    failuresLeft--;
    disk.failures++;
    throw new DOMException('The disk is full.', 'QuotaExceededError');
  }

  const disk = {
    local: memoryStore(beforeWrite),
    session: memoryStore(() => {
      if (!currentThread().survives()) throw new Error('The thread is dead.');
    }),
    secondCopy: memorySlot(beforeWrite),
    databases: memoryDatabases(beforeWrite),
    /** How many writes have failed. */
    failures: 0,
    /** Lets `after` writes through, and fails the next `count`. */
    failWrites(after, count) {
      writesLeft = after;
      failuresLeft = count;
    },
  };
  return disk;
}

export function storesFor(thread, { local, session, secondCopy, databases }) {
  const writing =
    write =>
    (...args) =>
      write(...args).finally(() => thread.survives() || never());
  /** Another thread's write is heard of later, by a message. */
  const hearing =
    listener =>
    (...args) => {
      if (currentThread() !== thread) thread.post(() => listener(...args));
      else if (!thread.isDead) listener(...args);
    };
  const keyValues = store => ({
    ...store,
    set: writing(store.set),
    remove: writing(store.remove),
    onChange: listener => store.onChange(hearing(listener)),
  });

  return {
    local: keyValues(local),
    session: keyValues(session),
    secondCopy: { read: secondCopy.read, write: writing(secondCopy.write), clear: writing(secondCopy.clear) },
    databases: {
      delete: name => (thread.survives() ? databases.delete(name) : never()),
      deleteAll: () => (thread.survives() ? databases.deleteAll() : never()),
      async open(name, onChange) {
        const file = await databases.open(name, hearing(onChange));
        return { ...file, write: writing(file.write) };
      },
    },
  };
}
