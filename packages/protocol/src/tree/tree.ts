/**
 * Penumbra's tiered commitment tree, as one quaternary Merkle tree of height 24 that only grows at its right edge.
 * Ending a block or an epoch fills its unused places with ones; all beyond the edge counts as zero.
 * Nothing is hashed until a root, a witness or the bytes are asked for, and only the paths to kept commitments remain.
 */
import { StateCommitmentProof } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { GloamError } from '../errors.ts';
import {
  BLOCK,
  branchAt,
  COMMITMENT,
  emptyBlocksAt,
  EPOCH,
  hashAll,
  isFieldElement,
  ONE_HASH,
  PADDING,
  prune,
  rightEdge,
  type Tier,
  TOP,
  type TreeNode,
  widthAt,
  ZERO_HASH,
} from './nodes.ts';

/** The functions here mutate a tree in place. `./bytes.ts` stores and copies it. */
export interface Tree {
  top: TreeNode;
  /** The next free position. */
  next: number;
  /** The height of the last item: a commitment in an open block, a block in an open epoch, or an ended epoch. */
  last: Tier;
  /** Empty blocks just before `next` that have no nodes yet. */
  emptyBlocks: number;
}

export const createTree = (): Tree => ({
  top: { hash: ZERO_HASH, children: [] },
  next: 0,
  last: EPOCH,
  emptyBlocks: 0,
});

function fieldElement(bytes: Uint8Array, what: string): Uint8Array {
  if (!isFieldElement(bytes)) throw new GloamError('invalid_argument', `The ${what} is not a field element.`);
  // A copy, so that the tree does not hold on to the larger buffer that the bytes may be a view of.
  return new Uint8Array(bytes);
}

function place(tree: Tree, height: number, position: number, node: TreeNode): void {
  // The old right edge may stop being the edge now. Clear its hashes, because a node is only pruned when it is hashed.
  if (tree.top.hash) {
    for (const old of rightEdge(tree.top, 1)) if (old.children) old.hash = undefined;
  }
  let parent = tree.top;
  for (let at = TOP; at > height + 1; at--) {
    const children = parent.children!;
    const branch = branchAt(at, position);
    children[branch] ??= { children: [] };
    parent = children[branch];
  }
  parent.children![branchAt(height + 1, position)] = node;
}

/** Creates the nodes for the pending empty blocks: the largest subtrees that fit, and the last block by itself. */
function placeEmptyBlocks(tree: Tree): void {
  if (!tree.emptyBlocks) return;
  const last = tree.next - widthAt(BLOCK);
  let position = tree.next - tree.emptyBlocks * widthAt(BLOCK);
  while (position <= last) {
    let height = BLOCK;
    while (position % widthAt(height + 1) === 0 && position + widthAt(height + 1) <= last) height++;
    place(tree, height, position, emptyBlocksAt(height));
    position += widthAt(height);
  }
  tree.emptyBlocks = 0;
}

function append(tree: Tree, height: number, node: TreeNode): void {
  placeEmptyBlocks(tree);
  place(tree, height, tree.next, node);
  tree.next += widthAt(height);
}

/** Ends the open block, or the open epoch with it. */
function close(tree: Tree, tier: Tier): void {
  for (let height: number = tree.last; height < tier; height++) {
    while (tree.next % widthAt(height + 1)) append(tree, height, PADDING);
  }
  if (tree.last < tier) tree.last = tier;
}

const TIER_NAMES: Record<number, string> = { [BLOCK]: 'block', [EPOCH]: 'epoch', [TOP]: 'commitment tree' };

/** Refuses an item of this height when the open block, the open epoch or the tree has no place for it. */
function requireRoom(tree: Tree, item: Tier): void {
  const parent = Math.max(tree.last, item) + BLOCK;
  const next = Math.ceil(tree.next / widthAt(item)) * widthAt(item);
  if (next === 0 || next % widthAt(parent)) return;
  throw new GloamError('resource_exhausted', `The ${TIER_NAMES[parent]} is full.`);
}

/**
 * Adds a commitment to the open block, starting one if needed, and returns its position. Only a kept commitment can be
 * witnessed.
 */
export function insert(tree: Tree, commitment: Uint8Array, mode: 'keep' | 'forget'): bigint {
  requireRoom(tree, COMMITMENT);
  append(tree, COMMITMENT, { commitment: fieldElement(commitment, 'commitment'), kept: mode === 'keep' });
  tree.last = COMMITMENT;
  return BigInt(tree.next - 1);
}

/** Adds this many empty blocks, in constant time. */
export function insertEmptyBlocks(tree: Tree, count: number): void {
  if (count === 0) return;
  requireRoom(tree, BLOCK);
  if (Math.ceil((tree.next % widthAt(EPOCH)) / widthAt(BLOCK)) + count > widthAt(BLOCK)) {
    throw new GloamError('resource_exhausted', 'The epoch is full.');
  }
  close(tree, BLOCK);
  tree.emptyBlocks += count;
  tree.next += count * widthAt(BLOCK);
  tree.last = BLOCK;
}

/** Adds a whole block of which only the root matters. */
export function insertBlock(tree: Tree, root: Uint8Array): void {
  const hash = fieldElement(root, 'block root');
  if (hash.every((byte, at) => byte === ONE_HASH[at])) return insertEmptyBlocks(tree, 1);
  requireRoom(tree, BLOCK);
  close(tree, BLOCK);
  append(tree, BLOCK, { hash });
  tree.last = BLOCK;
}

/** Ends the open block. With none open, adds an empty one. */
export function endBlock(tree: Tree): void {
  if (tree.last === COMMITMENT) close(tree, BLOCK);
  else insertEmptyBlocks(tree, 1);
}

/** Adds a whole epoch of which only the root matters. */
export function insertEpoch(tree: Tree, root: Uint8Array): void {
  const hash = fieldElement(root, 'epoch root');
  requireRoom(tree, EPOCH);
  close(tree, EPOCH);
  append(tree, EPOCH, { hash });
}

const holdsKept = (node: TreeNode): boolean => node.kept ?? node.children?.some(holdsKept) ?? false;

/**
 * Ends the open epoch. With none open, adds an empty one.
 * An epoch that holds nothing kept takes `knownRoot` on trust, and its blocks are never hashed.
 */
export function endEpoch(tree: Tree, knownRoot?: Uint8Array): void {
  if (tree.last === EPOCH) return insertEpoch(tree, ONE_HASH);
  const hash = knownRoot && fieldElement(knownRoot, 'epoch root');
  close(tree, EPOCH);
  placeEmptyBlocks(tree);
  if (hash && !holdsKept(rightEdge(tree.top, EPOCH).at(-1)!)) place(tree, EPOCH, tree.next - 1, { hash });
}

/** The top node, with every hash under it computed. */
export function hashed(tree: Tree): TreeNode {
  placeEmptyBlocks(tree);
  hashAll(tree.top, tree.last);
  return tree.top;
}

/** The anchor: the root of the whole tree. */
export const rootOf = (tree: Tree): Uint8Array => hashed(tree).hash!.slice();

/** The root of the block or the epoch that was ended last. Call this directly after `endBlock` or `endEpoch`. */
export function endedRootOf(tree: Tree): Uint8Array {
  if (tree.last === COMMITMENT || !tree.next) throw new GloamError('failed_precondition', 'Nothing was just ended.');
  return rightEdge(hashed(tree), tree.last).at(-1)!.hash!.slice();
}

/** The position that the next commitment will get: epoch, block and index, 16 bits each. */
export const positionOf = (tree: Tree): bigint => BigInt(tree.next);

/** The nodes from the top down to the commitment at a position, if it is kept. */
function pathToKept(tree: Tree, position: bigint): TreeNode[] | undefined {
  if (position < 0n || position >= tree.next) return undefined;
  const path = [tree.top];
  for (let height = TOP; height > 0; height--) {
    const child = path.at(-1)!.children?.[branchAt(height, Number(position))];
    if (!child) return undefined;
    path.push(child);
  }
  return path.at(-1)!.kept ? path : undefined;
}

/** The proof that leads from the commitment kept at a position to the current root. */
export function witness(tree: Tree, position: bigint): StateCommitmentProof | undefined {
  const path = pathToKept(tree, position);
  if (!path) return undefined;
  hashed(tree);
  return new StateCommitmentProof({
    noteCommitment: { inner: path.pop()!.commitment!.slice() },
    position,
    authPath: path.map(({ children }, depth) => {
      const branch = branchAt(TOP - depth, Number(position));
      const [sibling1, sibling2, sibling3] = [0, 1, 2, 3]
        .filter(at => at !== branch)
        .map(at => (children![at]?.hash ?? ZERO_HASH).slice());
      return { sibling1, sibling2, sibling3 };
    }),
  });
}

/** Stops keeping the commitment at a position, and returns whether it was kept. The root does not change. */
export function forget(tree: Tree, position: bigint): boolean {
  const path = pathToKept(tree, position);
  if (!path) return false;
  const leaf = path.pop()!;
  leaf.kept = false;
  if (leaf.hash) leaf.commitment = undefined;
  const growing = rightEdge(tree.top, tree.last + 1);
  for (let depth = TOP - 1; depth >= 0 && path[depth] !== growing[depth]; depth--) prune(path[depth]!);
  return true;
}
