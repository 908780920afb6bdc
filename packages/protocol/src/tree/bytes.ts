/**
 * The stored form of a tree: a version, the height of the last item, the next position in seven bytes, and the nodes
 * in preorder. Hashes of inner nodes are stored too, so that loading a tree and witnessing from it hashes nothing.
 */
import { GloamError } from '../errors.ts';
import { type ByteReader, type ByteWriter, createReader, createWriter } from './byte-cursor.ts';
import { BLOCK, COMMITMENT, emptyBlocksAt, EPOCH, HASH_SIZE, PADDING, TOP, type TreeNode, widthAt } from './nodes.ts';
import { hashed, type Tree } from './tree.ts';

const VERSION = 1;
const POSITION_SIZE = 7;

/** A node's first byte. `inner` is added to the number of its children. */
const TAG = { padding: 0, emptyBlocks: 1, hash: 2, kept: 3, inner: 4 };

const mayBeEmptyBlocks = (height: number) => height > BLOCK && height <= EPOCH;

function writeNode(writer: ByteWriter, node: TreeNode, height: number): void {
  if (node === PADDING) return writer.byte(TAG.padding);
  if (mayBeEmptyBlocks(height) && node === emptyBlocksAt(height)) return writer.byte(TAG.emptyBlocks);
  if (node.children) writer.byte(TAG.inner + node.children.length);
  else writer.byte(node.kept ? TAG.kept : TAG.hash);
  writer.bytes(node.hash!);
  if (node.kept) writer.bytes(node.commitment!);
  for (const child of node.children ?? []) writeNode(writer, child, height - 1);
}

function readNode(reader: ByteReader, height: number): TreeNode {
  const tag = reader.byte();
  if (tag === TAG.padding) return PADDING;
  if (tag === TAG.emptyBlocks && mayBeEmptyBlocks(height)) return emptyBlocksAt(height);
  const hash = reader.bytes(HASH_SIZE);
  if (tag === TAG.hash) return { hash };
  if (tag === TAG.kept && height === 0) return { hash, commitment: reader.bytes(HASH_SIZE), kept: true };
  reader.require(height > 0 && tag >= TAG.inner && tag <= TAG.inner + 4, 'a node is of an unknown kind');
  return { hash, children: Array.from({ length: tag - TAG.inner }, () => readNode(reader, height - 1)) };
}

export function treeToBytes(tree: Tree): Uint8Array {
  const writer = createWriter();
  writer.byte(VERSION);
  writer.byte(tree.last);
  writer.integer(tree.next, POSITION_SIZE);
  writeNode(writer, hashed(tree), TOP);
  return writer.finish();
}

export function treeFromBytes(bytes: Uint8Array): Tree {
  const reader = createReader(bytes, 'The stored commitment tree');
  const version = reader.byte();
  if (version > VERSION) {
    throw new GloamError('failed_precondition', 'The commitment tree was stored by a newer version of Gloam.');
  }
  const tier = reader.byte();
  const last = ([COMMITMENT, BLOCK, EPOCH] as const).find(height => height === tier);
  const next = reader.integer(POSITION_SIZE);
  reader.require(version === VERSION && last !== undefined && next % widthAt(last) === 0, 'its header is wrong');
  const top = readNode(reader, TOP);
  reader.require(top.children !== undefined, 'it has no top');
  reader.finish();
  return { top, next, last: last!, emptyBlocks: 0 };
}
