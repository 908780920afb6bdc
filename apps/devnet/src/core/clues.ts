/** The most bits of precision that a detection clue can have. */
export const MAX_CLUE_PRECISION = 24;

/** A clue is a point and a scalar, then its precision, then its ciphertext. */
export const precisionOf = (clue: Uint8Array): number => clue[64]!;
