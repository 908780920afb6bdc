const MAX_ENTRIES = 5000;

/** For a pure function. It forgets everything when it is full. */
export function memoized(compute, keyOf) {
  const results = new Map();
  function remember(key, result) {
    if (results.size >= MAX_ENTRIES) results.clear();
    results.set(key, result);
    return result;
  }
  const recall = (...args) => {
    const key = keyOf(...args);
    return results.has(key) ? results.get(key) : remember(key, compute(...args));
  };
  return Object.assign(recall, { remember });
}

export const textOf = bytes => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
