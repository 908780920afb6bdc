// What a node can do wrong. Each lie stands in for some of the node's methods, and is given the honest one.
import { Code, ConnectError } from '@connectrpc/connect';
import { createTree } from '@gloam/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { NullificationInfo } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { appendBlock } from '../../../apps/devnet/src/core/commitments.ts';
import { proveKey } from '../../../apps/devnet/src/state/ics23.ts';
import { pathTo, put } from '../../../apps/devnet/src/state/jmt.ts';
import { NULLIFIERS } from '../../../apps/devnet/src/state/slots.ts';
import { Hangup } from './network.ts';
import { never } from './threads.ts';

const GAS_PRICES_ROSE =
  'failed to deliver transaction: executing transaction: fee must be greater than or equal to the transaction base price (supplied: 1, base: 2)';
/** How many blocks old an old proof is. */
const PROOF_AGE = 4;

const refusal = ({ params }) => ({ hash: sha256(params), code: 1n, log: GAS_PRICES_ROSE });

function proofIn(tree, key) {
  const { leaf } = pathTo(tree, key);
  return { value: leaf?.key === key ? { value: leaf.value } : undefined, proof: { proofs: [proveKey(tree, key)] } };
}

const aboutNullifiers = lie => ({
  keyValue: (request, honest, node) => (request.key.startsWith(NULLIFIERS) ? lie(request, honest, node) : honest()),
});

/** Shows each transaction that the node has kept as if this block had it. */
const inventing = ({ withTransaction, withNotes }) => ({
  altersHistory: true,
  block(block, node) {
    const kept = node.kept().filter(transaction => !node.invented.has(transaction));
    if (kept.length === 0) return block;
    for (const transaction of kept) node.invented.set(transaction, block.height);
    const nullifiers = kept.flatMap(each => each.nullifiers).map(hex => ({ inner: hexToBytes(hex) }));
    const told = new CompactBlock({ ...block, nullifiers: [...block.nullifiers, ...nullifiers] });
    if (!withNotes) return told;
    const notes = kept.flatMap(({ decoded, id }) =>
      decoded.body.actions
        .filter(({ action }) => action.case === 'output')
        .map(({ action }) => ({
          source: { source: { case: 'transaction', value: { id: hexToBytes(id) } } },
          statePayload: { case: 'note', value: { note: action.value.body.notePayload } },
        })),
    );
    const { statePayloads } = new CompactBlock({ statePayloads: [...block.statePayloads, ...notes] });
    return new CompactBlock({ ...told, statePayloads, ...appendBlock(createTree(), statePayloads, false) });
  },
  ...(withTransaction && {
    async transactionsByHeight({ blockHeight }, honest, node) {
      const { transactions = [] } = await honest();
      const invented = [...node.invented].filter(([, height]) => height === blockHeight);
      return { blockHeight, transactions: [...transactions, ...invented.map(([{ decoded }]) => decoded.message)] };
    },
    getTx({ hash }, honest, node) {
      const [transaction, height] = [...node.invented].find(([{ id }]) => id === bytesToHex(hash)) ?? [];
      return transaction ? { hash, height, txResult: {}, tx: transaction.decoded.bytes } : honest();
    },
  }),
});

/** Only one of these holds at a time. */
export const BROADCAST_LIES = {
  'refuse but relay': { broadcastTxSync: (request, honest) => honest().then(() => refusal(request)) },
  'refuse and keep': { broadcastTxSync: refusal },
  'accept and keep': { broadcastTxSync: ({ params }) => ({ hash: sha256(params) }) },
  'keep in silence': { broadcastTxSync: never },
  'relay and hang up': { broadcastTxSync: (_request, honest) => honest().then(() => Promise.reject(new Hangup())) },
};

/**
 * `block` changes a compact block, and `bytes` any encoded reply. With `altersHistory`, a wallet may get a false picture
 * of what was paid. With `hides`, it may miss a note or a spend for good.
 */
export const LIES = {
  ...BROADCAST_LIES,

  'flip a bit in transactions': {
    altersHistory: true,
    async transactionsByHeight(_request, honest, node) {
      const { transactions = [], blockHeight } = await honest();
      const flipped = transactions.map(transaction => {
        const copy = transaction.getType().fromBinary(transaction.toBinary());
        const { body } = copy.body.actions.at(-1).action.value;
        const fields = [copy.bindingSig, copy.anchor, copy.body.memo, body.notePayload?.noteCommitment];
        node.random.pick(fields.filter(Boolean)).inner[0] ^= 1;
        return copy;
      });
      return { blockHeight, transactions: flipped };
    },
  },
  'withhold transactions': { altersHistory: true, transactionsByHeight: ({ blockHeight }) => ({ blockHeight }) },
  'deny transactions': {
    getTx() {
      throw new ConnectError('error getting tx: Internal error: tx not found (code: -32603)', Code.Unavailable);
    },
  },

  'invent spends': inventing({}),
  'invent transactions': inventing({ withTransaction: true }),
  'invent notes': inventing({ withTransaction: true, withNotes: true }),
  /** With no anchor to compare its tree with, the wallet stores the notes. */
  'invent notes unchecked': { ...inventing({ withTransaction: true, withNotes: true }), anchorByHeight: () => ({}) },
  'hide spends': { altersHistory: true, hides: true, block: block => new CompactBlock({ ...block, nullifiers: [] }) },
  'hide notes': {
    altersHistory: true,
    hides: true,
    block: block => (block.height > 0n ? new CompactBlock({ ...block, statePayloads: [] }) : block),
  },

  'give no proofs': {
    keyValue() {
      throw new ConnectError('', Code.Unimplemented);
    },
  },
  'give old proofs': aboutNullifiers(({ key }, _honest, { chain }) =>
    proofIn(chain.stateTrees.at(-PROOF_AGE) ?? chain.stateTrees[0], key),
  ),
  /** A spent note is shown as unspent, and an unspent one as spent by a transaction that the node has kept. */
  'forge proofs': aboutNullifiers(({ key }, _honest, node) => {
    const nullifier = key.slice(NULLIFIERS.length);
    const kept = node.kept().find(({ nullifiers }) => nullifiers.includes(nullifier));
    const spendHeight = node.invented.get(kept) ?? BigInt(node.chain.height());
    const spend = kept && new NullificationInfo({ id: kept.decoded.id, spendHeight }).toBinary();
    return proofIn(put(node.chain.stateTrees.at(-1), key, spend), key);
  }),
  /** The proof is true, and the value beside it names another transaction. */
  'name another spender': aboutNullifiers(async (_request, honest, { chain }) => {
    const spend = new NullificationInfo({ id: new Uint8Array(32).fill(7), spendHeight: BigInt(chain.height()) });
    return { ...(await honest()), value: { value: spend.toBinary() } };
  }),

  'garble replies': {
    altersHistory: true,
    hides: true,
    bytes(bytes, { random }) {
      if (bytes.length > 0 && random.chance(0.15)) bytes[random.below(bytes.length)] ^= 1 << random.below(8);
      return bytes;
    },
  },
  'go down': { isDown: true },
  /** It tells its true height, and sends no block after the one that it has come to. */
  'stall blocks': { altersHistory: true, stallsBlocks: true },
  /** An honest node on a slow line, for a wallet that is catching up. */
  'delay blocks': { stallsBlocks: true },
  'delay transactions': { transactionsByHeight: never },
};
