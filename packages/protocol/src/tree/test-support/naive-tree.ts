// The tiered commitment tree as its specification tells it: nested lists, hashed afresh each time.
import { hashTreeLeaves, hashTreeNodes } from '@gloam/crypto-wasm';

export const element = (value: number) => {
  const bytes = new Uint8Array(32);
  new DataView(bytes.buffer).setUint32(0, value, true);
  return bytes;
};

const known = new Map();
function hashNode(height, children) {
  const packed = Buffer.concat(children);
  const key = `${height}:${packed.toString('hex')}`;
  if (!known.has(key)) known.set(key, hashTreeNodes(height, packed));
  return known.get(key);
}

/** A tier is its root, or `{ items, ended }`. */
function tierRoot(tier, base) {
  if (tier instanceof Uint8Array) return tier;
  const padding = element(tier.ended ? 1 : 0);
  let level = tier.items.map(item => (base ? tierRoot(item, base - 8) : item));
  for (let height = base + 1; height <= base + 8 && level.length; height++) {
    level = Array.from({ length: Math.ceil(level.length / 4) }, (_, parent) =>
      hashNode(
        height,
        [0, 1, 2, 3].map(at => level[4 * parent + at] ?? padding),
      ),
    );
  }
  return level[0] ?? padding;
}

export function createNaiveTree() {
  const top = { items: [], ended: false };
  const last = tier => (tier?.items?.at(-1)?.ended === false ? tier.items.at(-1) : undefined);
  const open = tier => last(tier) ?? tier.items[tier.items.push({ items: [], ended: false }) - 1];
  const end = tier => tier && (tier.ended = true);
  return {
    insert(commitment) {
      const epoch = open(top);
      const index = open(epoch).items.push(hashTreeLeaves(commitment)) - 1;
      return (BigInt(top.items.length - 1) << 32n) + (BigInt(epoch.items.length - 1) << 16n) + BigInt(index);
    },
    endBlock: () => end(open(open(top))),
    insertBlock(root) {
      end(last(last(top)));
      open(top).items.push(root);
    },
    endEpoch() {
      end(last(last(top)));
      end(open(top));
      return tierRoot(top.items.at(-1), 8);
    },
    insertEpoch(root) {
      end(last(last(top)));
      end(last(top));
      top.items.push(root);
    },
    root: () => tierRoot(top, 16),
  };
}

/** The root that a proof leads to. */
export const rootOfProof = ({ noteCommitment, position, authPath }) =>
  authPath.toReversed().reduce((hash, { sibling1, sibling2, sibling3 }, below) => {
    const branch = Number((position >> BigInt(2 * below)) & 3n);
    return hashNode(below + 1, [sibling1, sibling2, sibling3].toSpliced(branch, 0, hash));
  }, hashTreeLeaves(noteCommitment.inner));
