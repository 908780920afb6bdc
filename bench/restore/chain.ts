// A made-up chain with mainnet's proportions, as the gRPC-web frames that a node would stream.
import { createCipheriv } from 'node:crypto';
import {
  addressAt,
  assetIdOf,
  encryptNote,
  mapToGroup,
  nullifierOf,
  reduceToFq,
  type ViewingKey,
} from '@gloam/crypto-wasm';
import { createTree, endBlock, endedRootOf, endEpoch, insert, insertBlock, rootOf } from '@gloam/protocol';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import {
  CompactBlock,
  CompactBlockRangeResponse,
  StatePayload,
} from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { Note, NotePayload } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { cached, type Chain, frameOf } from '../made-up/chain.ts';

const GENESIS_PAYLOADS = 32_000;
const EPOCH_BLOCKS = 34_560;
/** One block in this many holds a payment, with one nullifier and two notes: 50,000 notes in a million blocks. */
const PAYMENT_EVERY = 40;
const OUR_EPOCHS = 10;
const OUR_NOTES_AN_EPOCH = 20;
/** One of our payments in this many also spends the oldest note that we hold. */
const SPEND_EVERY = 4;

const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

/** What the generated code would write, much sooner: the height, and the epoch's index unless it is zero. */
function emptyFrame(height: number, epoch: number): number[] {
  const block = [8, ...varint(height), ...(epoch ? [88, ...varint(epoch)] : [])];
  return [0, 0, 0, 0, block.length + 2, 10, block.length, ...block];
}

/** The heights of our payments: evenly within each of ten epochs, which lie evenly along the chain. */
function ourHeights(blocks: number): Set<number> {
  const epochs = Math.ceil(blocks / EPOCH_BLOCKS);
  const heights = Array.from({ length: OUR_EPOCHS * OUR_NOTES_AN_EPOCH }, (_, serial) => {
    const epoch = Math.ceil(((Math.floor(serial / OUR_NOTES_AN_EPOCH) + 1) * epochs) / OUR_EPOCHS) - 1;
    const payments = Math.min(EPOCH_BLOCKS, blocks - epoch * EPOCH_BLOCKS) / PAYMENT_EVERY;
    const payment = Math.floor(((serial % OUR_NOTES_AN_EPOCH) * payments) / OUR_NOTES_AN_EPOCH);
    return epoch * EPOCH_BLOCKS + payment * PAYMENT_EVERY + PAYMENT_EVERY / 2;
  });
  return new Set(heights);
}

function generate(blocks: number, key: ViewingKey): Chain {
  const keystream = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const random = (length: number) => new Uint8Array(keystream.update(Buffer.alloc(length)));
  const fieldElement = () => ({ inner: random(32).fill(0, 31) });
  // To all but its owner a note is a point, a field element and noise. So is the root of a block that holds only such.
  const foreignNote = () =>
    new NotePayload({
      noteCommitment: fieldElement(),
      ephemeralKey: mapToGroup(reduceToFq(random(32))),
      encryptedNote: { inner: random(176) },
    });
  const payloadOf = (note: NotePayload, source: 'genesis' | 'transaction') =>
    new StatePayload({
      source: { source: { case: source, value: {} } },
      statePayload: { case: 'note', value: { note } },
    });

  const chain = { anchors: new Map<number, Uint8Array>(), transactions: new Map<number, Uint8Array>() };
  const tree = createTree();
  const ours = ourHeights(blocks);
  const unspent: { amount: bigint; nullifier: Uint8Array }[] = [];

  function addOurPayment(block: CompactBlock): void {
    const serial = chain.transactions.size + 1;
    const amount = BigInt(serial * 1000);
    const value = { amount: { lo: amount }, assetId: { inner: assetIdOf('upenumbra') } };
    const note = encryptNote(new Note({ address: addressAt(key, { account: serial % 3 }), value, rseed: random(32) }));
    const other = foreignNote();
    const nullifier = new Nullifier(
      serial % SPEND_EVERY ? fieldElement() : { inner: unspent.shift()!.nullifier.slice() },
    );

    const position = insert(tree, note.noteCommitment!.inner, 'forget');
    unspent.push({ amount, nullifier: nullifierOf(key, position, note.noteCommitment!.inner) });
    insert(tree, other.noteCommitment!.inner, 'forget');
    endBlock(tree);
    block.statePayloads = [note, other].map(payload => payloadOf(payload, 'transaction'));
    block.nullifiers = [nullifier];
    block.blockRoot = new MerkleRoot({ inner: endedRootOf(tree) });

    const proof = { inner: random(192) };
    const outputs = [note, other].map(notePayload => ({
      case: 'output' as const,
      value: { body: { notePayload }, proof },
    }));
    const actions = [{ case: 'spend' as const, value: { body: { nullifier }, proof } }, ...outputs];
    const body = { actions: actions.map(action => ({ action })), memo: { inner: random(528) } };
    const reply = new TransactionsByHeightResponse({ blockHeight: block.height, transactions: [{ body }] });
    chain.transactions.set(Number(block.height), reply.toBinary());
  }

  function addForeignNotes(block: CompactBlock): void {
    const [length, source] = block.height ? [2, 'transaction' as const] : [GENESIS_PAYLOADS, 'genesis' as const];
    block.statePayloads = Array.from({ length }, () => payloadOf(foreignNote(), source));
    block.nullifiers = block.height ? [new Nullifier(fieldElement())] : [];
    block.blockRoot = new MerkleRoot(fieldElement());
    insertBlock(tree, block.blockRoot.inner);
  }

  const frames: Uint8Array[] = [];
  let empties: number[] = [];
  for (let height = 0; height < blocks; height++) {
    const epoch = Math.floor(height / EPOCH_BLOCKS);
    const endsEpoch = (height + 1) % EPOCH_BLOCKS === 0;
    if (height === 0 || height % PAYMENT_EVERY === PAYMENT_EVERY / 2 || endsEpoch) {
      const block = new CompactBlock({ height: BigInt(height), epochIndex: BigInt(epoch) });
      if (endsEpoch) {
        endBlock(tree);
        endEpoch(tree);
        block.epochRoot = new MerkleRoot({ inner: endedRootOf(tree) });
      } else if (ours.has(height)) addOurPayment(block);
      else addForeignNotes(block);
      frames.push(Uint8Array.from(empties), frameOf(new CompactBlockRangeResponse({ compactBlock: block }).toBinary()));
      empties = [];
    } else {
      endBlock(tree);
      empties.push(...emptyFrame(height, epoch));
    }
    if (endsEpoch || height >= blocks - 2) chain.anchors.set(height, rootOf(tree));
  }
  const balance = unspent.reduce((sum, { amount }) => sum + amount, 0n);
  return { ...chain, frames: Buffer.concat([...frames, Uint8Array.from(empties)]), balance };
}

export const chainOf = (blocks: number, key: ViewingKey, log: (line: string) => void): Chain =>
  cached({ source: import.meta.filename, blocks, key, log }, generate);
