import { createCipheriv, createHash } from 'node:crypto';

const ZEROS = new Uint8Array(4096);

/** The same name always gives the same stream. */
export function createRandom(name) {
  const cipher = createCipheriv('aes-256-ctr', createHash('sha256').update(name).digest(), new Uint8Array(16));
  let pool = Buffer.alloc(0);

  function bytes(length) {
    while (pool.length < length) pool = Buffer.concat([pool, cipher.update(ZEROS)]);
    const taken = pool.subarray(0, length);
    pool = pool.subarray(length);
    return taken;
  }
  const fraction = () => bytes(4).readUInt32LE() / 2 ** 32;
  const below = limit => Math.floor(fraction() * limit);

  return {
    bytes,
    below,
    chance: likelihood => fraction() < likelihood,
    pick: items => items[below(items.length)],
    /** Takes pairs of a weight and an item. */
    weighted(pairs) {
      let left = fraction() * pairs.reduce((sum, [weight]) => sum + weight, 0);
      return pairs.find(([weight]) => (left -= weight) < 0)[1];
    },
  };
}
