// Constants that the generated batch addition shares with its scheduler.

/** The most additions that share one inversion. Their scratch space should stay in the second-level cache. */
export const BATCH_SIZE = 1024;

/**
 * A batch is a list of entries, each made of these 32-bit words. The operands are references: a point's address, plus 1
 * to negate it. The kernel sets `skipped` on every entry of a vector in which some addition's operands have the same x,
 * and computes none of those sums.
 */
export const ENTRY = { left: 0, right: 1, sum: 2, skipped: 3 } as const;
export const ENTRY_WORDS = 4;
