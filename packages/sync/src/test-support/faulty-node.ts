// A devnet's history, served by a node that a test can move forward, break, or make lie.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Timestamp } from '@bufbuild/protobuf';

import { commitTo, CONSENSUS_KEY, HONEST } from '@gloam/devnet';
import { clientsOf, collect } from '@gloam/devnet/test-support/clients';
import { startAfterHistory } from '@gloam/devnet/test-support/history';
import {
  createTree,
  endBlock,
  endedRootOf,
  endEpoch,
  headerHash,
  insert,
  rootOf,
  validatorsHash,
} from '@gloam/protocol';
import * as services from '@penumbra-zone/protobuf';
import { Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';

import { frame, trailer } from '../../../../test-support/grpc-web.ts';
const { CompactBlockService } = services;
const METHODS = new Map(
  Object.values(services).flatMap(service =>
    Object.values(service.methods ?? {}).map(method => [`/${service.typeName}/${method.name}`, method]),
  ),
);

export async function loadRecording() {
  const devnet = await startAfterHistory();
  const node = clientsOf(devnet.url);
  const blocks = (await collect(node.blocks.compactBlockRange({}))).map(reply => reply.compactBlock);
  const transactionsIn = ({ height, nullifiers }) =>
    nullifiers.length > 0
      ? node.app.transactionsByHeight({ blockHeight: height })
      : { transactions: [], blockHeight: height };
  const recording = {
    blocks,
    transactions: await Promise.all(blocks.map(transactionsIn)),
    parameters: (await node.app.appParameters({})).appParameters,
    assets: await collect(node.storage.prefixValue({ prefix: 'shielded_pool/assets/' })),
    frontier: await node.sct.sctFrontier({}),
    validator: (await collect(node.stake.validatorInfo({})))[0].validatorInfo,
  };
  await devnet.stop();
  return recording;
}

/** A chain of these blocks, with their roots and anchors made to fit whatever they now hold. */
export function chainOf(originals) {
  const tree = createTree();
  const blocks = originals.map(block => block.clone());
  const anchors = blocks.map(block => {
    for (const {
      statePayload: { value },
    } of block.statePayloads) {
      insert(tree, (value.commitment ?? value.note?.noteCommitment ?? value.swap.commitment).inner, 'forget');
    }
    endBlock(tree);
    if (block.statePayloads.length) block.blockRoot = new MerkleRoot({ inner: endedRootOf(tree) });
    if (block.epochRoot) {
      endEpoch(tree);
      block.epochRoot.inner = endedRootOf(tree);
    }
    return rootOf(tree);
  });
  return { blocks, anchors };
}

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();

/**
 * `node.faults[method](frames, response, request)` may answer in the node's place, and returns true if it did.
 * The state is a Jellyfish tree of one leaf: the anchor that was last asked for.
 */
export async function serveFaultyNode(recording, chain, tip = chain.blocks.length - 1) {
  const node = { chain, tip, faults: {}, requests: [], catchingUp: false, appHash: undefined };
  const followers = new Map();
  const blockFrames = (first, last) =>
    node.chain.blocks.slice(first, last + 1).map(compactBlock => {
      const reply = new CompactBlockService.methods.compactBlockRange.O({ compactBlock });
      return frame(0, reply.toBinary());
    });
  const anchorAt = height => (height <= node.tip ? { inner: node.chain.anchors[height] } : undefined);
  node.time = Date.now();
  node.timeOf = height => Date.UTC(2026, 0, 1) + 5000 * height;
  let stateRoot;
  const voters = [{ key: CONSENSUS_KEY, power: recording.validator.status.votingPower.lo }];
  const headers = new Map();
  /** Its commit is for the header before it as that was last given. */
  function blockAt(height) {
    const time = Timestamp.fromDate(new Date(node.time));
    const named = { chainId: recording.parameters.chainId, height, time, validatorsHash: validatorsHash(voters) };
    const header = new Header({ ...named, appHash: node.appHash ?? stateRoot });
    const before = headers.get(height - 1n);
    headers.set(height, header);
    return {
      header,
      lastCommit: before && commitTo({ header: before, id: { hash: headerHash(before) }, voters }, time, HONEST),
    };
  }

  const replies = {
    GetStatus: () => ({
      syncInfo: {
        latestBlockHeight: BigInt(node.tip),
        latestBlockTime: Timestamp.fromDate(new Date(node.time)),
        catchingUp: node.catchingUp,
      },
    }),
    GetBlockByHeight: ({ height }) => ({ block: blockAt(height) }),
    ValidatorInfo: () => ({ validatorInfo: recording.validator }),
    TimestampByHeight: ({ height }) => ({ timestamp: Timestamp.fromDate(new Date(node.timeOf(Number(height)))) }),
    SctFrontier: () => recording.frontier,
    PrefixValue: () => recording.assets,
    AppParameters: () => ({ appParameters: recording.parameters }),
    AnchorByHeight: ({ height }) => ({ anchor: anchorAt(height) }),
    TransactionsByHeight: ({ blockHeight }) => recording.transactions[blockHeight] ?? {},
    KeyValue(request) {
      const anchor = anchorAt(Number(request.key.split('/').at(-1)));
      if (!anchor) return {};
      const key = Buffer.from(request.key);
      const value = new MerkleRoot(anchor).toBinary();
      const leaf = { hash: 1, prehashKey: 1, prehashValue: 1, prefix: Buffer.from('JMT::LeafNode') };
      stateRoot = sha256(leaf.prefix, sha256(key), sha256(value));
      return { value: { value }, proof: { proofs: [{ proof: { case: 'exist', value: { key, value, leaf } } }] } };
    },
  };

  const server = createServer(async (incoming, response) => {
    const { name, I, O } = METHODS.get(incoming.url);
    const request = I.fromBinary((await buffer(incoming).catch(() => Buffer.of())).subarray(5));
    node.requests.push({ name, request });
    response.setHeader('content-type', 'application/grpc-web+proto');
    const isStream = name === 'CompactBlockRange';
    if (!isStream && !replies[name]) return response.end(trailer(12));
    const frames = isStream
      ? blockFrames(Number(request.startHeight), Math.min(node.tip, Number(request.endHeight) || Infinity))
      : [replies[name](request)].flat().map(reply => frame(0, new O(reply).toBinary()));
    if (node.faults[name]?.(frames, response, request)) return;
    response.write(Buffer.concat(frames));
    if (!request.keepAlive || request.startHeight > node.tip + 1) return response.end(trailer());
    followers.set(response, node.tip);
    response.on('close', () => followers.delete(response));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  let ticker;
  return Object.assign(node, {
    stop() {
      clearInterval(ticker);
      server.close().closeAllConnections();
    },
    url: `http://127.0.0.1:${server.address().port}`,
    count: name => node.requests.filter(request => request.name === name).length,
    /** Leaves the streams that follow the chain open, and never writes to them again. */
    abandonFollowers: () => followers.clear(),
    advance(tip) {
      node.tip = tip;
      node.time = Date.now();
      for (const [response, sent] of followers) {
        response.write(Buffer.concat(blockFrames(sent + 1, tip)));
        followers.set(response, tip);
      }
    },
    /** Makes a block this often, until the chain has no more. */
    run(ms) {
      ticker = setInterval(() => node.tip + 1 < node.chain.blocks.length && node.advance(node.tip + 1), ms);
    },
  });
}
