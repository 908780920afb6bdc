// Reads only the parts of a `CompactBlock` that scanning needs. Field numbers are those of compact_block.proto.
import { isFieldElement } from '@gloam/protocol';
import { malformed } from '../errors.ts';
import { bytesOf, type Cursor, cursorOver, descend, inside, nextField } from './wire.ts';

export interface Payload {
  kind: 'note' | 'swap' | 'rolledUp';
  commitment: Uint8Array;
  /** What a cipher key derives from: a note's ephemeral key, or a swap's commitment. */
  keySource?: Uint8Array;
  ciphertext?: Uint8Array;
  /** The whole `StatePayload`, for the few that turn out to be ours. */
  message: Uint8Array;
}

/** A block that is not empty. Its bytes are views of the stream's buffers: copy what is to be kept. */
export interface Block {
  height: number;
  payloads: Payload[];
  nullifiers: Uint8Array[];
  /** Each a `BatchSwapOutputData`. */
  swapOutputs: Uint8Array[];
  /** Absent when the block has no commitments. */
  root?: Uint8Array;
  epochRoot?: Uint8Array;
  changesParameters: boolean;
}

const FIELD = {
  height: 1,
  payload: 2,
  nullifier: 3,
  root: 4,
  epochRoot: 5,
  fmdParameters: 7,
  swapOutput: 8,
  parametersUpdated: 9,
  gasPrices: 10,
  epochIndex: 11,
};
const PAYLOAD_FIELD = { rolledUp: 2, note: 3, swap: 4 };

// Every block is checked, although a bad value would break only one with the wallet's notes. Otherwise the error would
// tell the node whose block it is.
function fieldElementIn(cursor: Cursor, ...fields: number[]): Uint8Array {
  const bytes = bytesOf(descend(cursor, ...fields));
  if (!isFieldElement(bytes)) throw malformed('a block with a damaged root or commitment');
  return bytes;
}

function readPayload(outer: Cursor): Payload {
  const message = bytesOf(outer);
  const cursor = inside(outer);
  while (nextField(cursor)) {
    if (cursor.field === PAYLOAD_FIELD.rolledUp) {
      return { kind: 'rolledUp', commitment: fieldElementIn(cursor, 1, 1), message };
    }
    if (cursor.field !== PAYLOAD_FIELD.note && cursor.field !== PAYLOAD_FIELD.swap) continue;
    const body = descend(cursor, 2);
    const commitment = fieldElementIn(body, 1, 1);
    const second = bytesOf(descend(body, 2));
    return cursor.field === PAYLOAD_FIELD.note
      ? { kind: 'note', commitment, keySource: second, ciphertext: bytesOf(descend(body, 3, 1)), message }
      : { kind: 'swap', commitment, keySource: commitment, ciphertext: second, message };
  }
  throw malformed('a block with a payload of an unknown kind');
}

/** Reads a `CompactBlockRangeResponse`. For an empty block it returns only the height. */
export function readBlock(bytes: Uint8Array, start: number, end: number): Block | number {
  const cursor = cursorOver(bytes, start, end);
  while (cursor.field !== 1) {
    if (!nextField(cursor)) throw malformed('a reply with no block');
  }
  // Narrows the cursor to the block inside the response.
  cursor.end = cursor.at;
  cursor.at = cursor.start;

  let height = 0;
  let block: Block | undefined;
  while (nextField(cursor)) {
    if (cursor.field === FIELD.height) height = cursor.value;
    if (cursor.field === FIELD.height || cursor.field === FIELD.epochIndex) continue;
    block ??= { height, payloads: [], nullifiers: [], swapOutputs: [], changesParameters: false };
    switch (cursor.field) {
      case FIELD.payload:
        block.payloads.push(readPayload(cursor));
        break;
      case FIELD.nullifier:
        block.nullifiers.push(bytesOf(descend(cursor, 1)));
        break;
      case FIELD.root:
        block.root = fieldElementIn(cursor, 1);
        break;
      case FIELD.epochRoot:
        block.epochRoot = fieldElementIn(cursor, 1);
        break;
      case FIELD.swapOutput:
        block.swapOutputs.push(bytesOf(cursor));
        break;
      case FIELD.fmdParameters:
      case FIELD.parametersUpdated:
      case FIELD.gasPrices:
        block.changesParameters = true;
    }
  }
  if (block) block.height = height;
  return block ?? height;
}
