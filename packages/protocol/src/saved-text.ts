import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';

/** A file's text. A byte-order mark overrides `encoding`. */
export const decodeText = (bytes: Uint8Array, encoding = 'utf-8'): string => legacyHookDecode(bytes, encoding);
