// What the generated batch addition and its scheduler agree on.

/** The most additions that share one inversion. Their scratch space should stay in the second-level cache. */
export const BATCH_SIZE = 1024;

/**
 * A batch is a list of entries, each of these 32-bit words. The operands are references: a point's address, plus 1 to
 * negate it. The kernel sets `skipped` where it made no sum because two operands nearby share their x.
 */
export const ENTRY = { left: 0, right: 1, sum: 2, skipped: 3 } as const;
export const ENTRY_WORDS = 4;
