// BLS12-377 (Bowe et al., "Zexe", figure 16): y² = x³ + 1 over Fp, and its twist y² = x³ + 1/u over Fp[u]/(u² + 5).

/** The seed from which both primes follow. */
export const SEED = 0x8508c00000000001n;

/** The order of G1 and G2. */
export const ORDER = SEED ** 4n - SEED ** 2n + 1n;

export const PRIME = ((SEED - 1n) ** 2n * ORDER) / 3n + SEED;

/** u², which is not a square in Fp. */
export const NONRESIDUE = -5n;

export const FP_BYTES = 48;
export const SCALAR_BYTES = 32;

export type GroupName = 'g1' | 'g2';

/** The length of a point with both coordinates written out. A compressed point takes half. */
export const POINT_BYTES: Record<GroupName, number> = { g1: 2 * FP_BYTES, g2: 4 * FP_BYTES };

/** Flags in the last byte of an encoded point, as arkworks 0.4 writes them. */
export const IDENTITY_FLAG = 0x40;
export const LARGER_Y_FLAG = 0x80;
