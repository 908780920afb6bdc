export { acceptValidators, chooseHistory } from './choices.ts';
export { traceOfCreation, tracesOfTransaction } from './our-transactions.ts';
export { createdAt, spentAt } from './scan-state.ts';
export { proveSpend, type SpendProof } from './spend-proof.ts';
export type { SyncState, SyncStatus } from './status.ts';
export { runSync, type SyncOptions } from './sync.ts';
