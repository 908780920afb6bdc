// Keeps the log in an IndexedDB database of its own, to which every thread of the extension adds.
import { type LogEntry, logError, sendLogTo } from '@gloam/protocol';
import { type IDBPDatabase, openDB } from 'idb';

export const MAX_LOG_ENTRIES = 500;

const NAME = 'event-log';

/** The database is closed after each use, so that nothing holds up its deletion when Gloam is erased. */
async function withLog<T>(work: (db: IDBPDatabase) => Promise<T>): Promise<T> {
  const db = await openDB(NAME, 1, { upgrade: fresh => void fresh.createObjectStore(NAME, { autoIncrement: true }) });
  return work(db).finally(() => db.close());
}

const append = (entry: LogEntry): Promise<void> =>
  withLog(async db => {
    const key = (await db.add(NAME, entry)) as number;
    await db.delete(NAME, IDBKeyRange.upperBound(key - MAX_LOG_ENTRIES));
  });

/** Oldest first. */
export const readLog = (): Promise<LogEntry[]> => withLog(db => db.getAll(NAME) as Promise<LogEntry[]>);

export const clearLog = (): Promise<void> => withLog(db => db.clear(NAME));

/** The service worker, the engine and each page call this once, as they start. */
export function keepLog(): void {
  // If the log cannot be written, there is nowhere left to report that.
  sendLogTo(entry => void append(entry).catch(() => undefined));
  addEventListener('error', ({ error }) => logError('Uncaught error', error));
  addEventListener('unhandledrejection', ({ reason }) => logError('Unhandled rejection', reason));
}
