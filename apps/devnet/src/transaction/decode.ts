import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import {
  type MemoCiphertext,
  Transaction,
  type TransactionBody,
  type TransactionParameters,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ActionHandler, TransactionContext } from '../core/handler.ts';
import { handlerFor } from './actions/index.ts';
import { fieldElement, type PaidFee, parseMessage, present, readFee, SIGNATURE_BYTES, sized } from '../core/fields.ts';
import { effectHash } from '../core/hashes.ts';
import { during, ensure } from '../core/rejection.ts';

const CLUE_BYTES = 68;
const MEMO_BYTES = 528;

/** A transaction whose every field is present and well formed. */
export interface DecodedTransaction extends TransactionContext {
  /**
   * The bytes as received. CometBFT identifies a transaction by their hash, which equals the transaction id only if the
   * encoding is canonical.
   */
  bytes: Uint8Array;
  /** In canonical form. */
  message: Transaction;
  body: TransactionBody;
  parameters: TransactionParameters;
  fee: PaidFee;
  clues: Uint8Array[];
  bindingSignature: Uint8Array;
  actions: ActionHandler[];
}

/** The chain fills a short memo with zeros. */
function padMemo(memo: MemoCiphertext): void {
  ensure(memo.inner.length <= MEMO_BYTES, 'provided memo ciphertext exceeds maximum memo size');
  memo.inner = concatBytes(memo.inner, new Uint8Array(MEMO_BYTES - memo.inner.length));
}

function readBody(body: TransactionBody): Pick<DecodedTransaction, 'actions' | 'clues' | 'parameters' | 'fee'> {
  const part = <T>(name: string, read: () => T): T => during(`${name} malformed while parsing transaction body`, read);
  const actions = part('action', () => body.actions.map(handlerFor));
  part('encrypted memo', () => {
    if (body.memo) padMemo(body.memo);
  });
  const clues = part('detection data', () =>
    (body.detectionData?.fmdClues ?? []).map(clue => sized(clue.inner, CLUE_BYTES, 'expected 68-byte clue')),
  );
  const parameters = present(body.transactionParameters, 'transaction body missing transaction parameters');
  const fee = during('transaction parameters malformed', () =>
    readFee(present(parameters.fee, 'transaction parameters missing fee')),
  );
  return { actions, clues, parameters, fee };
}

/**
 * The chain hashes a transaction as it would encode it again, not as it was sent. So unknown fields are dropped, and
 * the fee and the memo are put in canonical form, before any hash is taken.
 */
export const decodeTransaction = (bytes: Uint8Array): DecodedTransaction =>
  during('decoding transaction', () => {
    const message = parseMessage(Transaction, bytes);
    const body = present(message.body, 'transaction missing body');
    const parts = during('transaction body malformed', () => readBody(body));
    const signature = present(message.bindingSig, 'transaction missing binding signature').inner;
    const bindingSignature = sized(signature, SIGNATURE_BYTES, 'transaction binding signature malformed');
    const anchor = fieldElement(
      present(message.anchor, 'transaction missing anchor').inner,
      'transaction anchor malformed',
    );
    const hashes = { effectHash: effectHash(body), id: sha256(message.toBinary()) };
    return { bytes, message, body, bindingSignature, anchor, ...parts, ...hashes };
  });
