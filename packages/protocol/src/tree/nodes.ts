import { hashTreeLeaves, hashTreeNodes } from '@gloam/crypto-wasm';
import { hexToBytes } from '@noble/hashes/utils.js';

/** Heights in the tree: eight levels of four make a block, an epoch, and the whole. */
export const COMMITMENT = 0;
export const BLOCK = 8;
export const EPOCH = 16;
export const TOP = 24;
export type Tier = typeof COMMITMENT | typeof BLOCK | typeof EPOCH;

export const HASH_SIZE = 32;

/** A subtree. Without `children` it is a leaf, or a subtree that was pruned because it has no kept commitment. */
export interface TreeNode {
  /** Computed lazily. */
  hash?: Uint8Array;
  /** Fewer than four only at the growing edge, where each missing child hashes as zero. */
  children?: TreeNode[];
  /** Held by a kept leaf, and by any other leaf until it is hashed. */
  commitment?: Uint8Array;
  kept?: boolean;
}

export const ZERO_HASH = new Uint8Array(HASH_SIZE);
export const ONE_HASH = Uint8Array.from(ZERO_HASH, (_, at) => (at ? 0 : 1));

/** Fills the unused places of an ended block or epoch, at any height. It is also an empty block or epoch. */
export const PADDING: TreeNode = Object.freeze({ hash: ONE_HASH });

const WIDTHS = Array.from({ length: TOP + 1 }, (_, height) => 4 ** height);

/** How many positions lie under a node of this height. */
export const widthAt = (height: number): number => WIDTHS[height]!;

/** Which child of a node of this height leads to the position. */
export const branchAt = (height: number, position: number): number => Math.floor(position / widthAt(height - 1)) % 4;

const MODULUS = hexToBytes('12ab655e9a2ca55660b44d1e5c37b00159aa76fed00000010a11800000000001').reverse();

/** Whether the bytes are the canonical encoding of an element of Fq, as every hash and commitment must be. */
export function isFieldElement(bytes: Uint8Array): boolean {
  if (bytes.length !== HASH_SIZE) return false;
  let at = HASH_SIZE - 1;
  while (at > 0 && bytes[at] === MODULUS[at]) at--;
  return bytes[at]! < MODULUS[at]!;
}

const emptyRuns: TreeNode[] = [PADDING];

/** The subtree of this height that holds only empty blocks. */
export function emptyBlocksAt(height: number): TreeNode {
  for (let below = BLOCK + emptyRuns.length - 1; below < height; below++) {
    const child = emptyRuns.at(-1)!;
    emptyRuns.push(Object.freeze({ hash: hashTreeNodes(below + 1, packChildren([[child, child, child, child]])) }));
  }
  return emptyRuns[height - BLOCK]!;
}

function packChildren(families: TreeNode[][]): Uint8Array {
  const packed = new Uint8Array(families.length * 4 * HASH_SIZE);
  families.forEach((children, family) =>
    children.forEach((child, at) => packed.set(child.hash!, (family * 4 + at) * HASH_SIZE)),
  );
  return packed;
}

function assignHashes(nodes: TreeNode[], hashes: Uint8Array): void {
  nodes.forEach((node, at) => {
    node.hash = hashes.slice(at * HASH_SIZE, (at + 1) * HASH_SIZE);
  });
}

/** Drops the children of a hashed node when no witness leads through them. */
export function prune(node: TreeNode): void {
  if (node.hash && node.children?.every(child => !child.children && !child.kept)) node.children = undefined;
}

/** The nodes from the root down to the last one of height `lowest`, or as far as they go. */
export function rightEdge(root: TreeNode, lowest: number): TreeNode[] {
  const edge = [root];
  let node = root;
  while (TOP - edge.length >= lowest && node.children?.length) {
    node = node.children.at(-1)!;
    edge.push(node);
  }
  return edge;
}

/**
 * Hashes all that is not hashed yet, one batch a level, and prunes it.
 * The nodes above the last item, whose height is `last`, keep their children: the tree grows there.
 */
export function hashAll(root: TreeNode, last: Tier): void {
  if (root.hash) return;
  const levels = [[root]];
  while (levels.length <= TOP) {
    levels.push(levels.at(-1)!.flatMap(node => node.children?.filter(child => !child.hash) ?? []));
  }

  const leaves = levels[TOP]!;
  if (leaves.length) {
    const commitments = new Uint8Array(leaves.length * HASH_SIZE);
    leaves.forEach((leaf, at) => commitments.set(leaf.commitment!, at * HASH_SIZE));
    assignHashes(leaves, hashTreeLeaves(commitments));
    for (const leaf of leaves) if (!leaf.kept) leaf.commitment = undefined;
  }

  const growing = rightEdge(root, last + 1);
  for (let height = 1; height <= TOP; height++) {
    const nodes = levels[TOP - height]!;
    if (!nodes.length) continue;
    assignHashes(nodes, hashTreeNodes(height, packChildren(nodes.map(node => node.children!))));
    for (const node of nodes) if (node !== growing[TOP - height]) prune(node);
  }
}
