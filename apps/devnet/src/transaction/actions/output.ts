import {
  EventOutput,
  type Output,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { addNote } from '../../chain/notes.ts';
import { fieldElement, groupElement, present, PROOF_BYTES, sized } from '../fields.ts';
import { ensure } from '../rejection.ts';
import type { ActionHandler } from './handler.ts';
import { proofHolds } from './proof.ts';

const NOTE_CIPHERTEXT_BYTES = 176;
const WRAPPED_KEY_BYTES = 48;

export function outputHandler(output: Output): ActionHandler {
  const body = present(output.body, 'output body');
  const note = present(body.notePayload, 'note payload');
  fieldElement(note.noteCommitment?.inner, 'note commitment');
  // The chain does not ask that this be a group element, so a scanner must expect anything.
  sized(note.ephemeralKey, 32, 'ephemeral key');
  sized(note.encryptedNote?.inner, NOTE_CIPHERTEXT_BYTES, 'encrypted note');
  sized(body.wrappedMemoKey, WRAPPED_KEY_BYTES, 'wrapped memo key');
  sized(body.ovkWrappedKey, WRAPPED_KEY_BYTES, 'ovk wrapped key');
  const balanceCommitment = groupElement(body.balanceCommitment?.inner, 'balance commitment');
  sized(output.proof?.inner, PROOF_BYTES, 'output proof');

  return {
    balanceCommitment,

    async checkStateless({ anchor }) {
      ensure(await proofHolds({ case: 'output', value: output }, anchor), 'output proof did not verify');
    },

    execute(state, { id }) {
      addNote(state, note, { case: 'transaction', value: { id } });
      state.pending.events.push(new EventOutput({ noteCommitment: note.noteCommitment }));
    },
  };
}
