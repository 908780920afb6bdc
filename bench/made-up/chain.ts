// A chain that a case makes up, as the bytes that a node would send.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { ViewingKey } from '@gloam/crypto-wasm';

export interface Chain {
  /** Every block's frame, in order. */
  frames: Uint8Array;
  /** At the end of each epoch, and at the last two heights. */
  anchors: Map<number, Uint8Array>;
  /** The reply to `TransactionsByHeight`, for each height that touches the wallet. */
  transactions: Map<number, Uint8Array>;
  /** The sum of the wallet's unspent notes. */
  balance: bigint;
}

export function frameOf(message: Uint8Array, flag = 0): Buffer {
  const frame = Buffer.concat([Buffer.of(flag, 0, 0, 0, 0), message]);
  frame.writeUInt32BE(message.length, 1);
  return frame;
}

interface ChainOptions {
  /** The file that holds `generate`. */
  source: string;
  blocks: number;
  key: ViewingKey;
  log: (line: string) => void;
}

/** A chain is made once for each version of its source, and kept outside the checkout. */
export function cached(
  { source, blocks, key, log }: ChainOptions,
  generate: (blocks: number, key: ViewingKey) => Chain,
): Chain {
  const userCache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const folder = join(process.env.GLOAM_CACHE || join(userCache, 'gloam'), 'bench');
  const digest = createHash('sha256').update(readFileSync(source)).update(key.ak).digest('hex');
  const file = join(folder, `chain-${blocks}-${digest.slice(0, 16)}`);
  if (existsSync(file)) return deserialize(readFileSync(file)) as Chain;

  log(`Making a chain of ${blocks} blocks, to be kept in ${folder}.`);
  const chain = generate(blocks, key);
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, serialize(chain));
  renameSync(`${file}.${process.pid}`, file);
  return chain;
}
