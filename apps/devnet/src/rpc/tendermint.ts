import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import type { TendermintProxyService } from '@penumbra-zone/protobuf';
import { BLOCK_PROTOCOL, SIGNER } from '../chain/consensus.ts';
import type { StateFilter } from '../lies.ts';
import type { Admission } from '../mempool.ts';
import type { Node } from '../node.ts';
import { CHAIN_ID } from '../state/slots.ts';
import { DROP_CONNECTION } from './drop-connection.ts';
import { tagsOf } from './tags.ts';

/** The real node's status holds its hashes as upper-case hex text, in fields that are meant for bytes. */
const hexText = (bytes: Uint8Array): Uint8Array => utf8ToBytes(bytesToHex(bytes).toUpperCase());

/** The real node's proxy reports every CometBFT error with this code and this message format. */
const cometBftError = (attempt: string, cause: string): ConnectError =>
  new ConnectError(
    `error ${attempt}: response error\n\nCaused by:\n    Internal error: ${cause} (code: -32603)`,
    Code.Unavailable,
  );

/** CometBFT 0.37's own values, so that a client finds each field as it would there. The devnet has no peers. */
const NODE_INFO = {
  protocolVersion: { p2p: 8n, block: BLOCK_PROTOCOL },
  defaultNodeId: bytesToHex(SIGNER.address),
  listenAddr: 'tcp://127.0.0.1:0',
  version: '0.37.15',
  channels: utf8ToBytes('402021222330386061'),
  moniker: 'gloam-devnet',
  other: { txIndex: 'on', rpcAddress: 'tcp://127.0.0.1:0' },
};

export function tendermintService(
  { chain, mempool, faults }: Node,
  filter: StateFilter,
): Partial<ServiceImpl<typeof TendermintProxyService>> {
  function admit(bytes: Uint8Array, mode: 'sync' | 'async'): Extract<Admission, { hash: Uint8Array }> {
    const admission = mempool.submit(bytes);
    if ('refused' in admission) throw cometBftError(`broadcasting tx ${mode}`, admission.refused);
    return admission;
  }

  return {
    getStatus() {
      const latest = chain.blocks[Number(faults.visibleHeight())]?.sealed;
      return {
        nodeInfo: { ...NODE_INFO, network: CHAIN_ID.read(chain.state) },
        syncInfo: latest && {
          latestBlockHash: hexText(latest.id.hash),
          latestAppHash: hexText(latest.header.appHash),
          latestBlockHeight: latest.header.height,
          latestBlockTime: latest.header.time,
        },
        validatorInfo: { ...SIGNER, address: hexText(SIGNER.address) },
      };
    },

    async broadcastTxSync({ params }) {
      const { hash, rejection } = admit(params, 'sync');
      const log = await rejection;
      return log === undefined ? { hash } : { hash, code: 1n, log };
    },

    broadcastTxAsync({ params }) {
      const { hash, rejection } = admit(params, 'async');
      rejection.catch(console.error);
      return { hash };
    },

    getTx({ hash }) {
      if (hash.length === 0) throw cometBftError('getting tx', 'transaction hash cannot be empty');
      if (hash.length !== 32) {
        const message = 'invalid transaction hash: "invalid hash: expected hash size to be 32 bytes"';
        throw new ConnectError(message, Code.InvalidArgument);
      }
      for (const { compact, delivered } of chain.blocks.slice(0, Number(faults.visibleHeight()) + 1)) {
        for (const [index, { transaction, events }] of delivered.entries()) {
          if (!equalBytes(sha256(transaction.bytes), hash)) continue;
          const txResult = { tags: events.flatMap(tagsOf) };
          return { hash, height: compact.height, index: BigInt(index), txResult, tx: transaction.bytes };
        }
      }
      throw cometBftError('getting tx', `tx (${bytesToHex(hash).toUpperCase()}) not found`);
    },

    getBlockByHeight({ height }, { values }) {
      if (height < 0n) values.get(DROP_CONNECTION)();
      const sealed = chain.blocks[Number(height)]?.sealed;
      const served = sealed && filter.block(sealed, chain.blocks[Number(height) - 1]?.sealed);
      if (served) return { blockId: served.id, block: served.block };
      throw cometBftError(
        'querying abci',
        height < 1n
          ? `height must be greater than 0, but got ${height}`
          : `height ${height} must be less than or equal to the current blockchain height ${chain.height()}`,
      );
    },
  };
}
