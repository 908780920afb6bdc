export { indexedDatabases } from '../indexed-db/databases.ts';
export { secondCopy } from '../indexed-db/second-copy.ts';
export { indexedValues } from '../indexed-db/values.ts';
