import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';

/** A file's text, whether it was saved as UTF-8, or as UTF-16 with a byte-order mark. */
export const decodeText = (bytes: Uint8Array): string => legacyHookDecode(bytes);
