import type { JsonValue, Message, PartialMessage } from '@bufbuild/protobuf';
import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import type { TendermintProxyService } from '@penumbra-zone/protobuf';
import type { Tag } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { BLOCK_PROTOCOL } from '../chain/chain.ts';
import { headerHash } from '../chain/header.ts';
import type { Admission } from '../mempool.ts';
import type { Node } from '../node.ts';
import { CHAIN_ID } from '../state/slots.ts';

/** The real node's status holds its hashes as upper-case hex text, in fields that are meant for bytes. */
const hexText = (bytes: Uint8Array): Uint8Array => utf8ToBytes(bytesToHex(bytes).toUpperCase());

const sortedEntries = (object: object): [string, unknown][] =>
  Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1));

const sortKeys = (_: string, value: JsonValue): unknown =>
  value && typeof value === 'object' && !Array.isArray(value) ? Object.fromEntries(sortedEntries(value)) : value;

/** An event is one tag a field, with its value in protobuf JSON, and keys in order at every depth. */
const tagsOf = (event: Message): PartialMessage<Tag>[] =>
  sortedEntries(event.toJson() as object).map(([key, value]) => ({
    key: utf8ToBytes(key),
    value: utf8ToBytes(JSON.stringify(value, sortKeys)),
  }));

/** The real node's proxy reports every refusal from CometBFT with this one code. */
const unavailable = (message: string): ConnectError => new ConnectError(message, Code.Unavailable);

export function tendermintService({ chain, mempool }: Node): Partial<ServiceImpl<typeof TendermintProxyService>> {
  function admit(bytes: Uint8Array, mode: 'sync' | 'async'): Extract<Admission, { hash: Uint8Array }> {
    const admission = mempool.submit(bytes);
    if ('refused' in admission)
      throw unavailable(`error broadcasting tx ${mode}: response error: ${admission.refused}`);
    return admission;
  }

  return {
    getStatus() {
      const header = chain.blocks.at(-1)?.header;
      return {
        nodeInfo: {
          protocolVersion: { block: BLOCK_PROTOCOL },
          network: CHAIN_ID.read(chain.state),
          moniker: 'gloam-devnet',
          other: { txIndex: 'on' },
        },
        syncInfo: header && {
          latestBlockHash: hexText(headerHash(header)),
          latestAppHash: hexText(header.appHash),
          latestBlockHeight: header.height,
          latestBlockTime: header.time,
        },
      };
    },

    async broadcastTxSync({ params }) {
      const { hash, verdict } = admit(params, 'sync');
      const log = await verdict;
      return log === undefined ? { hash } : { hash, code: 1n, log };
    },

    broadcastTxAsync({ params }) {
      const { hash, verdict } = admit(params, 'async');
      verdict.catch(console.error);
      return { hash };
    },

    getTx({ hash }) {
      if (hash.length !== 0 && hash.length !== 32)
        throw new ConnectError('invalid transaction hash', Code.InvalidArgument);
      for (const { compact, delivered } of chain.blocks) {
        for (const [index, { transaction, events }] of delivered.entries()) {
          if (!equalBytes(sha256(transaction.bytes), hash)) continue;
          const txResult = { tags: events.flatMap(tagsOf) };
          return { hash, height: compact.height, index: BigInt(index), txResult, tx: transaction.bytes };
        }
      }
      throw unavailable(`error getting tx: response error: tx (${bytesToHex(hash).toUpperCase()}) not found`);
    },

    getBlockByHeight({ height }) {
      const block = chain.blocks[Number(height)];
      if (!block?.header) {
        throw unavailable(
          `error querying abci: response error: height must be from 1 to ${chain.height()}, but got ${height}`,
        );
      }
      const { header, delivered } = block;
      return {
        blockId: { hash: headerHash(header), partSetHeader: {} },
        block: { header, data: { txs: delivered.map(({ transaction }) => transaction.bytes) }, evidence: {} },
      };
    },
  };
}
