export const BLOCKS = 1_000_000;
/** The wallet that the chain pays. */
export const PHRASE = `${'abandon '.repeat(11)}about`;
