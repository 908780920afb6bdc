// The chain's limits, checked before anyone waits for a proof.
import type { TransactionParameters } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from '../errors.ts';

export const MAX_TRANSACTION_BYTES = 96 * 1024;

/** A memo is 512 bytes, of which its return address takes 80. */
const MAX_MEMO_TEXT_BYTES = 432;

// Encoded sizes, with their protobuf framing. Every part of these is of a fixed length.
const SPEND_BYTES = 433;
const OUTPUT_BYTES = 598;
const CLUE_BYTES = 72;
const MEMO_BYTES = 534;
const SIGNATURE_AND_ANCHOR_BYTES = 104;

/** A field of `length` bytes, after its one-byte tag and its length in groups of seven bits. */
const framed = (length: number): number => 1 + Math.ceil(length.toString(2).length / 7) + length;

interface Shape {
  spends: number;
  outputs: number;
  parameters?: TransactionParameters;
}

/** The exact size of a built payment. */
export function transactionBytes({ spends, outputs, parameters }: Shape): number {
  const actions = spends * SPEND_BYTES + outputs * OUTPUT_BYTES;
  const cluesAndMemo = outputs > 0 ? framed(outputs * CLUE_BYTES) + MEMO_BYTES : 0;
  return framed(actions + cluesAndMemo + framed(parameters?.toBinary().length ?? 0)) + SIGNATURE_AND_ANCHOR_BYTES;
}

export function checkSize(shape: Shape): void {
  if (transactionBytes(shape) <= MAX_TRANSACTION_BYTES) return;
  throw new GloamError(
    'invalid_argument',
    shape.spends > shape.outputs
      ? `This needs ${shape.spends} notes, more than fit in the chain's limit of 96 KiB. Send it in smaller parts.`
      : `This has ${shape.outputs} outputs, more than fit in the chain's limit of 96 KiB. Pay fewer recipients at once.`,
  );
}

export function checkMemoText(text: string): void {
  const { length } = new TextEncoder().encode(text);
  if (length > MAX_MEMO_TEXT_BYTES) {
    throw new GloamError('invalid_argument', `The memo takes ${length} bytes, but only ${MAX_MEMO_TEXT_BYTES} fit.`);
  }
}

/** Zero means that it never expires. Otherwise it must still be good for the block after `height`. */
export function checkExpiry(expiryHeight: bigint, height: bigint): void {
  if (expiryHeight !== 0n && expiryHeight <= height) {
    throw new GloamError(
      'failed_precondition',
      `This expires at block ${expiryHeight}, and the chain has already reached block ${height}.`,
    );
  }
}
