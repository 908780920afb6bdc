export { toCsv } from '../history/csv.ts';
export type { Entry, EntryKind, Names } from '../history/entry.ts';
export { flowsIn } from '../history/flows.ts';
export { entryOfNote } from '../history/minted.ts';
export { notesExplainedBy, outlinesOf } from '../history/outlines.ts';
export { type HistoryUpdate, type PlainEntry, toPlain } from '../history/plain-entry.ts';
export { createHistoryReader, type HistoryReader, type HistorySource } from '../history/reader.ts';
export { filter, type Filter, search } from '../history/search.ts';
export { entryOfTransaction } from '../history/transaction.ts';
