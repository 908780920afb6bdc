import type { VaultContents } from '@gloam/storage';

/** When a wallet that is used now is to lock, in milliseconds since 1970. */
export type LockTime = (contents: VaultContents) => number;

export const afterIdleMinutes =
  (now: () => number): LockTime =>
  ({ autoLockMinutes }) =>
    now() + autoLockMinutes * 60_000;

/** Not `Infinity`, which JSON cannot store. */
export const NEVER: LockTime = () => Number.MAX_SAFE_INTEGER;
