import { AppService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { ORDER } from '../bls12-377/parameters.ts';
import { CIRCUITS } from './circuits.ts';
import { statementOf } from './public-inputs.ts';
import { verifyProof } from './verify.ts';

describe.skipIf(!haveVectors)('the verifier', () => {
  const recorded = (haveVectors ? recordedReplies(AppService, 'TransactionsByHeight') : [])
    .flatMap(bytes => TransactionsByHeightResponse.fromBinary(bytes).transactions)
    .flatMap(({ body, anchor }) => body.actions.map(action => ({ action, ...statementOf(action, anchor) })))
    .filter(({ circuit }) => circuit);
  const firstOf = wanted => recorded.find(({ circuit }) => circuit === wanted);

  it('accepts every proof of the recorded chain', async () => {
    for (const { circuit, proof, publicInputs } of recorded) {
      expect(await verifyProof(circuit, proof, publicInputs), circuit).toBe(true);
    }
    expect(new Set(recorded.map(({ circuit }) => circuit))).toEqual(new Set(CIRCUITS));
  });

  it.each(CIRCUITS)('rejects a %s proof once any public input changes', async circuit => {
    const { proof, publicInputs } = firstOf(circuit);
    expect(await verifyProof(circuit, proof, publicInputs)).toBe(true);
    for (const [i, input] of publicInputs.entries()) {
      expect(await verifyProof(circuit, proof, publicInputs.with(i, input ^ 1n))).toBe(false);
    }
  });

  it.each(CIRCUITS)('rejects a %s proof in which a point is negated, damaged or the identity', async circuit => {
    const { proof, publicInputs } = firstOf(circuit);
    expect(await verifyProof(circuit, proof, publicInputs)).toBe(true);
    for (const [start, end] of [
      [0, 48],
      [48, 144],
      [144, 192],
    ]) {
      for (const tampered of [
        proof.with(end - 1, proof[end - 1] ^ 0x80),
        proof.with(start, proof[start] ^ 1),
        Uint8Array.from(proof)
          .fill(0, start, end)
          .with(end - 1, 0x40),
      ]) {
        expect(await verifyProof(circuit, tampered, publicInputs)).toBe(false);
      }
    }
  });

  it('rejects a proof of the wrong length, and inputs of the wrong number or range', async () => {
    const { proof, publicInputs } = firstOf('spend');
    for (const bytes of [new Uint8Array(), new Uint8Array(192), proof.subarray(0, 191), Uint8Array.of(...proof, 0)]) {
      expect(await verifyProof('spend', bytes, publicInputs)).toBe(false);
    }
    for (const inputs of [
      publicInputs.slice(0, -1),
      [...publicInputs, 0n],
      publicInputs.with(0, publicInputs[0] + ORDER),
      publicInputs.with(0, publicInputs[0] - ORDER),
    ]) {
      expect(await verifyProof('spend', proof, inputs)).toBe(false);
    }
  });

  it('names the malformed part of an action, and finds no statement in one without a proof', () => {
    const output = firstOf('output').action.clone();
    output.action.value.body.balanceCommitment.inner = new Uint8Array(32).fill(1);
    expect(() => statementOf(output, undefined)).toThrow('The balance commitment is not a group element.');
    expect(() => statementOf(firstOf('spend').action, undefined)).toThrow('anchor');
    expect(statementOf(new Action({ action: { case: 'delegate', value: {} } }), undefined)).toBeUndefined();
  });
});
