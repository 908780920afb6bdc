export { indexedDatabases } from '../indexed-db/databases.ts';
export { secondCopy } from '../indexed-db/second-copy.ts';
export { indexedValues, VALUES } from '../indexed-db/values.ts';
