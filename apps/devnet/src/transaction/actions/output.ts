import {
  EventOutput,
  type NotePayload,
  type Output,
} from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { addNote } from '../../core/notes.ts';
import { balanceCommitmentOf, fieldElement, present, PROOF_BYTES, sized } from '../../core/fields.ts';
import { during, ensure } from '../../core/rejection.ts';
import type { ActionHandler } from '../../core/handler.ts';
import { proofHolds } from '../../core/proof.ts';

const NOTE_CIPHERTEXT_BYTES = 176;
const WRAPPED_KEY_BYTES = 48;

function checkPayload({ noteCommitment, ephemeralKey, encryptedNote }: NotePayload): void {
  fieldElement(present(noteCommitment, 'missing note commitment').inner, 'Invalid note commitment');
  // The chain does not check that the ephemeral key is a group element, so a scanner must accept any 32 bytes.
  sized(ephemeralKey, 32, 'ephemeral key malformed');
  sized(present(encryptedNote, 'missing encrypted note').inner, NOTE_CIPHERTEXT_BYTES, 'Invalid note ciphertext');
}

export function outputHandler(output: Output): ActionHandler {
  const body = present(output.body, 'missing output body');
  const note = present(body.notePayload, 'missing note payload');
  during('malformed note payload', () => checkPayload(note));
  sized(body.wrappedMemoKey, WRAPPED_KEY_BYTES, 'malformed wrapped memo key');
  sized(body.ovkWrappedKey, WRAPPED_KEY_BYTES, 'malformed ovk wrapped key');
  const balanceCommitment = balanceCommitmentOf(body.balanceCommitment);
  sized(present(output.proof, 'missing output proof').inner, PROOF_BYTES, 'output proof malformed');

  return {
    balanceCommitment,

    async checkStateless({ anchor }, checkProof = proofHolds) {
      ensure(await checkProof({ case: 'output', value: output }, anchor), 'output proof did not verify');
    },

    execute(state, { id }) {
      addNote(state, note, { case: 'transaction', value: { id } });
      state.pending.events.push(new EventOutput({ noteCommitment: note.noteCommitment }));
    },
  };
}
