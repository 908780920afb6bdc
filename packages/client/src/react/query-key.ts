import { toHex } from '../encoding.ts';

function comparable(_name: string, value: unknown): unknown {
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (value instanceof Uint8Array) return { bytes: toHex(value) };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * A `queryKeyHashFn` for TanStack Query that suits Penumbra's requests. The default throws on a bigint, and
 * connect-query's own tells bytes apart by identity, so that a request with any is sent again at every render.
 */
export const hashQueryKey = (key: readonly unknown[]): string => JSON.stringify(key, comparable);
