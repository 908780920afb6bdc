import { createClient } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import { createTree, dataHash, headerHash, rootOf, type Tree } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { CompactBlockService, SctService, TendermintProxyService } from '@penumbra-zone/protobuf';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { appendBlock } from '../core/commitments.ts';
import { messageOf } from '../message-of.ts';
import { EMPTY_ROOT, hashKey } from '../state/jmt.ts';
import { anchorAt, ANCHORS, NULLIFIERS, spendOf } from '../state/slots.ts';
import { type Update, verifyUpdate } from '../state/update-proof.ts';
import { parseHistoryLine } from './history.ts';

/** Everything that the node serves about one block. */
export interface BlockRecord {
  updates: Update[];
  compact: CompactBlock;
  anchor: Uint8Array | undefined;
  /** The next block, whose header holds the root of the state after this one. */
  next: { header: Header; transactions: Uint8Array[] };
}

export interface AuditReport {
  blocks: number;
  updates: number;
  appHash: Uint8Array;
}

function assertThat(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

const sameBytes = (a: Uint8Array | undefined, b: Uint8Array | undefined): boolean =>
  a && b ? equalBytes(a, b) : a === b;

function checkHeader(
  height: bigint,
  previous: Header | undefined,
  { header, transactions }: BlockRecord['next'],
): void {
  assertThat(header.height === height + 1n, 'The next header has the wrong height.');
  assertThat(
    !previous || sameBytes(header.lastBlockId?.hash, headerHash(previous)),
    'The next header does not follow this one.',
  );
  assertThat(
    sameBytes(header.dataHash, dataHash(transactions)),
    "The next header does not match its block's transactions.",
  );
}

function checkCommitments(height: bigint, tree: Tree, { updates, compact, anchor }: BlockRecord): void {
  assertThat(compact.height === height, 'The compact block has the wrong height.');
  const { blockRoot, epochRoot } = appendBlock(tree, compact.statePayloads, compact.epochRoot !== undefined);
  assertThat(
    sameBytes(blockRoot?.inner, compact.blockRoot?.inner) && sameBytes(epochRoot?.inner, compact.epochRoot?.inner),
    "The compact block's roots do not match its notes.",
  );
  const root = rootOf(tree);
  const written = updates.find(({ key }) => key === anchorAt(height).key)?.value;
  assertThat(
    sameBytes(written, new MerkleRoot({ inner: root }).toBinary()),
    "The compact block's notes do not lead to the anchor in the state.",
  );
  assertThat(sameBytes(anchor, root), 'The anchor that the node serves is not the one in its state.');
}

function checkWrites({ updates, compact }: BlockRecord): void {
  for (const { key, value, proof } of updates) {
    const isInsert = value && !sameBytes(proof.leaf?.keyHash, hashKey(key));
    assertThat(
      isInsert || !(key.startsWith(NULLIFIERS) || key.startsWith(ANCHORS)),
      `It changes or deletes ${JSON.stringify(key)}.`,
    );
  }
  const written = updates.map(({ key }) => key).filter(key => key.startsWith(NULLIFIERS));
  const announced = compact.nullifiers.map(({ inner }) => spendOf(inner).key);
  assertThat(
    written.sort().join() === announced.sort().join(),
    "The compact block's nullifiers are not those in the state.",
  );
}

/** Checks a history from block 0, and throws at the first block that contradicts itself or an earlier one. */
export async function auditRecords(records: AsyncIterable<BlockRecord> | Iterable<BlockRecord>): Promise<AuditReport> {
  const report = { blocks: 0, updates: 0, appHash: EMPTY_ROOT as Uint8Array };
  const commitments = createTree();
  let header: Header | undefined;
  for await (const record of records) {
    const height = BigInt(report.blocks);
    try {
      checkHeader(height, header, record.next);
      header = record.next.header;
      verifyUpdate(report.appHash, header.appHash, record.updates);
      checkWrites(record);
      checkCommitments(height, commitments, record);
    } catch (cause) {
      throw new Error(`Block ${height} fails the audit. ${messageOf(cause)}`, { cause });
    }
    report.blocks++;
    report.updates += record.updates.length;
    report.appHash = header.appHash;
  }
  return report;
}

const REPLY_TIMEOUT_MS = 30_000;

/** A running devnet's blocks, up to the last one whose app hash a header holds. */
export async function* fetchRecords(url: string): AsyncGenerator<BlockRecord> {
  const baseUrl = url.replace(/\/+$/, '');
  const transport = createGrpcWebTransport({ baseUrl, defaultTimeoutMs: REPLY_TIMEOUT_MS });
  const tendermint = createClient(TendermintProxyService, transport);
  const compactBlocks = createClient(CompactBlockService, transport);
  const sct = createClient(SctService, transport);

  const { syncInfo } = await tendermint.getStatus({}).catch((cause: unknown) => {
    throw new Error(`No node answers at ${baseUrl}: ${messageOf(cause)}`, { cause });
  });
  const history = await fetch(`${baseUrl}/history`);
  assertThat(
    history.body && history.headers.get('content-type') === 'application/x-ndjson',
    `The node at ${baseUrl} serves no /history. Only a devnet can be audited.`,
  );
  const input = Readable.fromWeb(history.body as ReadableStream);
  try {
    let height = 0n;
    for await (const line of createInterface({ input })) {
      const [{ block }, { compactBlock }, { anchor }] = await Promise.all([
        tendermint.getBlockByHeight({ height: height + 1n }),
        compactBlocks.compactBlock({ height }),
        sct.anchorByHeight({ height }),
      ]);
      const next = { header: block?.header ?? new Header(), transactions: block?.data?.txs ?? [] };
      yield {
        updates: parseHistoryLine(line),
        compact: compactBlock ?? new CompactBlock(),
        anchor: anchor?.inner,
        next,
      };
      height++;
      if (height >= (syncInfo?.latestBlockHeight ?? 0n)) return;
    }
    throw new Error(`The node's history ends before block ${height}, short of its own height.`);
  } finally {
    input.destroy();
  }
}
