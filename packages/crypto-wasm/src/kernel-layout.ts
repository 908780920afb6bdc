// Sizes that the scanning kernels' generator and their callers agree on.

/** The most items in one call. It is a multiple of every kernel's lanes, and that many of any item fit in a page. */
export const BATCH = 192;

/** A note's record is its ephemeral key (32 bytes), then its ciphertext (176). */
export const NOTE_RECORD_BYTES = 208;

/** A swap's record is its commitment (32 bytes), then its ciphertext (272). */
export const SWAP_RECORD_BYTES = 304;
