import { checkAddress, decode, identity as noValue } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import {
  type FundingStream,
  ValidatorState_ValidatorStateEnum as State,
  type Validator,
  type ValidatorDefinition,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { StateDelta } from '../state/delta.ts';
import { HEIGHT, PARAMETERS } from '../state/slots.ts';
import type { ActionHandler } from '../core/handler.ts';
import { present, SIGNATURE_BYTES, sized, withinBytes } from '../core/fields.ts';
import { during, ensure, rejecting } from '../core/rejection.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from '../core/signatures.ts';
import { addValidator, setValidatorState, inactiveOrDefined, writeDefinition } from './lifecycle.ts';
import { commissionBps, MAX_BPS } from './rates.ts';
import { ownerOfConsensusKey, validatorSlots } from './slots.ts';
import { identityOf, stateOf } from './validators.ts';

const MAX_STREAMS = 8;
const LAST_SEQUENCE_NUMBER = 2 ** 32 - 1;

function readStream({ recipient }: FundingStream): void {
  const { rateBps } = present(recipient.value, 'missing funding stream recipient');
  if (recipient.case === 'toAddress') {
    const address = new Address({ altBech32m: recipient.value.address });
    recipient.value.address = bech32mAddress(rejecting('invalid funding stream address', () => checkAddress(address)));
  }
  ensure(rateBps <= MAX_BPS, 'funding stream rate exceeds 100% (10,000bps)');
}

/** Rewrites a definition in canonical form, and returns its identity. Throws a `Rejection` if it is invalid. */
export function readValidator(validator: Validator): string {
  withinBytes(validator.website, 70, 'validator website field must be less than 70 bytes');
  withinBytes(validator.name, 140, 'validator name must be less than 140 bytes');
  withinBytes(validator.description, 280, 'validator description must be less than 280 bytes');
  const identity = identityOf(validator.identityKey);
  present(
    decode(present(validator.governanceKey, 'missing governance key').gk),
    'Malformed verification key encoding.',
  );
  sized(validator.consensusKey, 32, 'invalid ed25519 consensus pubkey');
  validator.fundingStreams.forEach(readStream);
  ensure(validator.fundingStreams.length <= MAX_STREAMS, 'validators can declare at most 8 funding streams');
  ensure(commissionBps(validator) <= MAX_BPS, 'sum of funding rates exceeds 100% (10,000bps)');
  return identity;
}

/** Updates an existing validator. Uploading a definition with `enabled` set also unjails it. */
function updateValidator(state: StateDelta, identity: string, validator: Validator): void {
  const current = stateOf(state, identity);
  if (validator.enabled && current === State.DISABLED) {
    const height = HEIGHT.read(state);
    const disabledAt = validatorSlots(identity).lastDisabled.read(state);
    const { epochDuration } = PARAMETERS.sctParams.read(state);
    // The real node subtracts the wrong way round, so it always says to wait 0 blocks.
    ensure(
      height >= disabledAt + epochDuration,
      `validator has been disabled too recently (last_disabled=${disabledAt}, current_height=${height}, epoch_duration=${epochDuration}), wait 0 blocks`,
    );
  }
  if (!validator.enabled) setValidatorState(state, identity, State.DISABLED);
  else if (current === State.DISABLED || current === State.JAILED)
    setValidatorState(state, identity, inactiveOrDefined(state, identity));
  writeDefinition(state, validator);
}

export function validatorDefinitionHandler(definition: ValidatorDefinition): ActionHandler {
  const validator = present(definition.validator, 'missing validator field in proto');
  const identity = readValidator(validator);
  const signature = sized(definition.authSig, SIGNATURE_BYTES, 'malformed auth sig');
  const slots = validatorSlots(identity);

  return {
    balanceCommitment: noValue,

    checkStateless() {
      ensure(
        validator.sequenceNumber < LAST_SEQUENCE_NUMBER || !validator.enabled,
        'validators must be disabled when their lifetime is over',
      );
      during('validator definition signature failed to verify', () => {
        const key = present(decode(validator.identityKey!.ik), 'Malformed verification key encoding.');
        ensure(verifySignature(SPEND_AUTH_GENERATOR, key, validator.toBinary(), signature), 'Invalid signature.');
      });
    },

    checkStateful(state) {
      const previous = slots.definition.find(state)?.sequenceNumber ?? -1;
      ensure(
        validator.sequenceNumber > previous,
        `definition sequence number must increase (given ${validator.sequenceNumber}, but previous definition sequence number is ${previous})`,
      );
      const owner = identityOf(ownerOfConsensusKey(validator.consensusKey).find(state) ?? validator.identityKey);
      ensure(
        owner === identity,
        `consensus key ${bytesToHex(validator.consensusKey).toUpperCase()} is already in use by validator ${owner}`,
      );
    },

    execute(state) {
      if (!slots.definition.find(state)) return addValidator(state, validator);
      during('should be able to update validator during validator definition execution', () =>
        updateValidator(state, identity, validator),
      );
    },
  };
}
