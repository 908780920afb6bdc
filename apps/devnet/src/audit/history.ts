// The body of `GET /history`: one JSON line per block, from block 0, with its writes and their proofs. Bytes are hex.
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import type { Block } from '../chain/chain.ts';
import type { Jmt } from '../state/jmt.ts';
import { proveUpdate, type Update } from '../state/update-proof.ts';

const BYTE_FIELDS = new Set(['value', 'keyHash', 'valueHash', 'left', 'right']);

/** Rebuilds the state tree block by block, so that the node need not keep a tree for every height. */
export function* historyLines(blocks: readonly Block[]): Generator<string> {
  let tree: Jmt;
  for (const { writes } of blocks) {
    const proved = proveUpdate(tree, writes);
    tree = proved.tree;
    // `toJSON` turns a Buffer into an object before the replacer runs, so read the original value from `this`.
    const line = JSON.stringify(proved.updates, function (this: Record<string, unknown>, field, value: unknown) {
      const original = this[field];
      return original instanceof Uint8Array ? bytesToHex(original) : value;
    });
    yield `${line}\n`;
  }
}

/** Does not validate the shape, because a malformed update fails `verifyUpdate`. */
export const parseHistoryLine = (line: string): Update[] =>
  JSON.parse(line, (field, value: unknown) =>
    BYTE_FIELDS.has(field) ? hexToBytes(value as string) : value,
  ) as Update[];
