/**
 * `SctFrontierResponse.compact_frontier`: the node's `tct::Tree` in bincode. The node keeps no commitment, so this is an
 * empty index and the right edge, each level as the hashes of up to three left siblings and then the level below.
 */
import { type ByteReader, type ByteWriter, createReader, createWriter } from './byte-cursor.ts';
import {
  BLOCK,
  COMMITMENT,
  HASH_SIZE,
  isFieldElement,
  rightEdge,
  type Tier,
  TOP,
  type TreeNode,
  widthAt,
} from './nodes.ts';
import { createTree, hashed, type Tree } from './tree.ts';

/** Bincode writes a length in eight bytes and the variant of an enum in four. */
const LENGTH = 8;
const VARIANT = 4;

const TRACK_FORGOTTEN = 0;
const INSERT_HASH = 1;
const TIER_OPEN = 0;
const TIER_HASH = 2;

function writeHash(writer: ByteWriter, variant: number, node: TreeNode): void {
  writer.integer(variant, VARIANT);
  writer.integer(HASH_SIZE, LENGTH);
  writer.bytes(node.hash!);
}

function readHash(reader: ByteReader): TreeNode {
  reader.require(reader.integer(LENGTH) === HASH_SIZE, 'a hash has the wrong length');
  const hash = reader.bytes(HASH_SIZE);
  reader.require(isFieldElement(hash), 'a hash is not a field element');
  return { hash };
}

/** Encodes the tree as a node serves it: enough to keep appending, with no kept commitments. */
export function encodeFrontier(tree: Tree): Uint8Array {
  const writer = createWriter();
  writer.integer(0, LENGTH);
  writer.integer(TRACK_FORGOTTEN, VARIANT);
  writer.byte(tree.next ? 1 : 0);
  if (!tree.next) return writer.finish();

  rightEdge(hashed(tree), tree.last).forEach((node, depth) => {
    const height = TOP - depth;
    if (height === tree.last) return writeHash(writer, height === COMMITMENT ? INSERT_HASH : TIER_HASH, node);
    if (height < TOP && height % BLOCK === 0) writer.integer(TIER_OPEN, VARIANT);
    const siblings = node.children!.slice(0, -1);
    writer.integer(siblings.length, LENGTH);
    for (const sibling of siblings) writeHash(writer, INSERT_HASH, sibling);
  });
  return writer.finish();
}

export function decodeFrontier(bytes: Uint8Array): Tree {
  const reader = createReader(bytes, "The node's frontier");
  const expectVariant = (found: number, expected: number) =>
    reader.require(found === expected, 'it holds more than the edge of the tree');

  expectVariant(reader.integer(LENGTH), 0);
  expectVariant(reader.integer(VARIANT), TRACK_FORGOTTEN);
  const tree = createTree();

  const readEdge = (height: number): TreeNode => {
    if (height < TOP && height % BLOCK === 0) {
      const variant = reader.integer(VARIANT);
      if (variant !== TIER_OPEN || height === COMMITMENT) {
        expectVariant(variant, height === COMMITMENT ? INSERT_HASH : TIER_HASH);
        tree.last = height as Tier;
        tree.next += widthAt(height);
        return readHash(reader);
      }
    }
    const length = reader.integer(LENGTH);
    reader.require(length <= 3, 'a node has too many children');
    tree.next += length * widthAt(height - 1);
    const siblings = Array.from({ length }, () => {
      expectVariant(reader.integer(VARIANT), INSERT_HASH);
      return readHash(reader);
    });
    return { children: [...siblings, readEdge(height - 1)] };
  };

  if (reader.byte()) tree.top = readEdge(TOP);
  reader.finish();
  return tree;
}
