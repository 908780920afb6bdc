import { expect, it } from 'vitest';
import { proveInProcess } from './prove-in-process.ts';
import { statementOf } from './public-inputs.ts';
import { ACTIONS, requestFor } from './test-support/plans.ts';
import { verifyProof } from './verify.ts';

it('proves on the calling thread, also with blinding factors of zero', async () => {
  const unblinded = { ...ACTIONS.output.value, proofBlindingR: new Uint8Array(32), proofBlindingS: new Uint8Array(32) };
  const { actions, usedFallback } = await proveInProcess(requestFor({ case: 'output', value: unblinded }));
  const { circuit, proof, publicInputs } = statementOf(actions[0], undefined);
  expect(usedFallback).toBe(false);
  expect(await verifyProof(circuit, proof, publicInputs)).toBe(true);
});

it('refuses a malformed plan with the reason', async () => {
  const malformed = { ...ACTIONS.output.value, destAddress: undefined };
  await expect(proveInProcess(requestFor({ case: 'output', value: malformed }))).rejects.toThrow('missing address');
});
