// The public inputs of each action's proof, in the order in which its circuit allocates them.
import { bytesToNumberBE } from '@noble/curves/utils.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import type { AssetId, Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { SwapBody, SwapClaimBody } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import {
  type UndelegateClaimBody,
  ZKUndelegateClaimProof,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { integerOf } from '../amount-bytes.ts';
import { assetIdBytes, assetIdOf } from '../asset-id.ts';
import { decode, type Element, encodeToCurve, encodeToField, multiplyVariableTime } from '../decaf377.ts';
import { domainSeparator, reduceToFq, requireFq } from '../fields.ts';
import { isElement } from '../group.ts';
import { poseidon } from '../poseidon.ts';
import type { Circuit } from './circuits.ts';

export interface ProvenStatement {
  readonly circuit: Circuit;
  readonly proof: Uint8Array;
  readonly publicInputs: bigint[];
}

type Wrapped = { readonly inner: Uint8Array } | undefined;

const VALUE_GENERATOR_DOMAIN = domainSeparator('penumbra.value.generator');
const STAKING_TOKEN = reduceToFq(assetIdOf('upenumbra'));

function required<T>(part: T | undefined, name: string): T {
  if (part === undefined) throw new RangeError(`The ${name} is missing.`);
  return part;
}

function element(wrapped: Wrapped, name: string): Element {
  const point = decode(required(wrapped, name).inner);
  if (!point) throw new RangeError(`The ${name} is not a group element.`);
  return point;
}

const field = (wrapped: Wrapped, name: string): bigint => requireFq(wrapped?.inner, name);
const asset = (id: AssetId | undefined): bigint => reduceToFq(assetIdBytes(id));

/** A circuit takes a group element as its encoding. */
function encoding(wrapped: Wrapped, name: string): bigint {
  if (!isElement(required(wrapped, name).inner)) throw new RangeError(`The ${name} is not a group element.`);
  return field(wrapped, name);
}

/** The commitment to a value with no blinding. */
const commitInClear = ({ amount, assetId }: Pick<Value, 'amount' | 'assetId'>): Element =>
  multiplyVariableTime(encodeToCurve(poseidon(VALUE_GENERATOR_DOMAIN, [asset(assetId)])), integerOf(amount));

function swapInputs({ tradingPair, delta1I, delta2I, feeCommitment, payload }: SwapBody): bigint[] {
  const balance = element(feeCommitment, 'fee commitment')
    .subtract(commitInClear({ amount: delta1I, assetId: tradingPair?.asset1 }))
    .subtract(commitInClear({ amount: delta2I, assetId: tradingPair?.asset2 }));
  return [
    encodeToField(balance),
    field(payload?.commitment, 'swap commitment'),
    field(feeCommitment, 'fee commitment'),
  ];
}

function swapClaimInputs(body: SwapClaimBody): bigint[] {
  const fee = required(body.fee, 'claim fee');
  const batch = required(body.outputData, 'batch output data');
  const amounts = [batch.delta1, batch.delta2, batch.lambda1, batch.lambda2, batch.unfilled1, batch.unfilled2];
  const first = asset(batch.tradingPair?.asset1);
  const second = asset(batch.tradingPair?.asset2);
  return [
    field(body.nullifier, 'nullifier'),
    integerOf(fee.amount),
    fee.assetId ? asset(fee.assetId) : STAKING_TOKEN,
    // Each is a 128.128 fixed-point number: the whole part, then the fraction.
    ...amounts.flatMap(amount => [integerOf(amount), 0n]),
    ...(first < second ? [first, second] : [second, first]),
    BigInt.asUintN(16, batch.sctPositionPrefix >> 32n),
    BigInt.asUintN(16, batch.sctPositionPrefix >> 16n),
    field(body.output1Commitment, 'first output commitment'),
    field(body.output2Commitment, 'second output commitment'),
  ];
}

function undelegateClaimInputs(body: UndelegateClaimBody): bigint[] {
  const validator = bech32mIdentityKey(required(body.validatorIdentity, 'validator'));
  const keptRate = required(body.penalty, 'penalty').inner;
  if (keptRate.length !== 32) throw new RangeError(`A penalty has 32 bytes, not ${keptRate.length}.`);
  return [
    reduceToFq(assetIdOf(`uunbonding_start_at_${body.unbondingStartHeight}_${validator}`)),
    STAKING_TOKEN,
    bytesToNumberBE(keptRate.subarray(0, 16)),
    bytesToNumberBE(keptRate.subarray(16)),
    encoding(body.balanceCommitment, 'balance commitment'),
  ];
}

/** Unlike the other actions, an undelegate claim holds its proof as the bytes of a protobuf message. */
function undelegateClaimProof(bytes: Uint8Array): Wrapped {
  try {
    return ZKUndelegateClaimProof.fromBinary(bytes);
  } catch (cause) {
    throw new RangeError('The proof is malformed.', { cause });
  }
}

function voteInputs(body: { value?: Value; nullifier?: Wrapped; rk?: Wrapped; startPosition: bigint }): bigint[] {
  // The chain keeps 48 bits of a position, and the circuit takes it as 64 separate bits.
  const position = BigInt.asUintN(48, body.startPosition);
  return [
    encodeToField(commitInClear(required(body.value, 'voting value'))),
    field(body.nullifier, 'nullifier'),
    encoding(body.rk, 'verification key'),
    ...Array.from({ length: 64 }, (_, bit) => (position >> BigInt(bit)) & 1n),
  ];
}

/**
 * An action's proof and its public inputs, given the transaction's anchor, or undefined for a kind of action that has
 * no proof. Throws a RangeError that names the faulty part if the action is malformed.
 */
export function statementOf({ action }: Action, anchor: Wrapped): ProvenStatement | undefined {
  const root = (): bigint => field(anchor, 'anchor');
  const statement = (circuit: Circuit, proof: Wrapped, publicInputs: bigint[]): ProvenStatement => ({
    circuit,
    proof: required(proof, 'proof').inner,
    publicInputs,
  });

  switch (action.case) {
    case 'spend': {
      const { balanceCommitment, nullifier, rk } = required(action.value.body, 'spend body');
      return statement('spend', action.value.proof, [
        root(),
        encoding(balanceCommitment, 'balance commitment'),
        field(nullifier, 'nullifier'),
        encoding(rk, 'verification key'),
      ]);
    }
    case 'output': {
      const { notePayload, balanceCommitment } = required(action.value.body, 'output body');
      return statement('output', action.value.proof, [
        field(notePayload?.noteCommitment, 'note commitment'),
        encoding(balanceCommitment, 'balance commitment'),
      ]);
    }
    case 'swap':
      return statement('swap', action.value.proof, swapInputs(required(action.value.body, 'swap body')));
    case 'swapClaim': {
      const inputs = swapClaimInputs(required(action.value.body, 'swap claim body'));
      return statement('swapClaim', action.value.proof, [root(), ...inputs]);
    }
    case 'undelegateClaim': {
      const inputs = undelegateClaimInputs(required(action.value.body, 'undelegate claim body'));
      return statement('undelegateClaim', undelegateClaimProof(action.value.proof), inputs);
    }
    case 'delegatorVote':
    case 'actionLiquidityTournamentVote': {
      const inputs = voteInputs(required(action.value.body, 'vote body'));
      return statement('delegatorVote', action.value.proof, [root(), ...inputs]);
    }
    default:
      return undefined;
  }
}
