import '@gloam/crypto-wasm/test-support/relaxed-simd';
import { CIRCUITS, statementOf, verifyProof } from '@gloam/crypto-wasm/proving';
import { ACTIONS, output, PHRASE, requestFor } from '@gloam/crypto-wasm/test-support/plans';
import { assembleTransaction, signPlan } from '@gloam/crypto-wasm';

import { afterAll, describe, expect, it } from 'vitest';
import { officialProof } from './test-support/official-proof.ts';
import { createPool } from './pool.ts';
import { spawnNodeWorker } from './spawn-node.ts';
import { createProver } from './prover.ts';

const pool = createPool({ size: 2, spawn: spawnNodeWorker });
afterAll(pool.close);

/** A prover whose tasks pass through `intercept` on their way to the workers. */
const proverWith = intercept =>
  createProver({ pool: { size: 2, run: (name, input, options) => pool.run(name, intercept(name, input), options) } });

const prover = createProver({ pool });

describe.concurrent('our proof', { timeout: 600_000 }, () => {
  it.for(CIRCUITS)("equals the unmodified module's byte for byte: %s", async (circuit, { expect }) => {
    const request = requestFor(ACTIONS[circuit]);
    const { actions, usedFallback } = await prover.proveActions(request);
    expect(usedFallback).toBe(false);
    expect(actions[0].toBinary()).toEqual((await officialProof(pool, circuit, request)).toBinary());
  });
});

describe('the prover', () => {
  it("builds a plan's actions in order, with or without a proof, into a transaction", async () => {
    const close = { case: 'positionClose', value: { positionId: { inner: new Uint8Array(32).fill(7) } } };
    const request = requestFor(output(5n), close, ACTIONS.actionLiquidityTournamentVote);
    const progress = [];
    const { actions, usedFallback } = await prover.proveActions(request, { onProgress: step => progress.push(step) });
    const authorization = await signPlan(PHRASE, request.plan);
    const { body, anchor } = await assembleTransaction({ ...request, actions, authorization });

    expect(usedFallback).toBe(false);
    expect(body.actions.map(({ action }) => action.case)).toEqual(
      request.plan.actions.map(({ action }) => action.case),
    );
    for (const action of [body.actions[0], body.actions[2]]) {
      const { circuit, proof, publicInputs } = statementOf(action, anchor);
      expect(await verifyProof(circuit, proof, publicInputs)).toBe(true);
    }
    expect(progress.length).toBeGreaterThan(8);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(progress.indexOf(1)).toBe(progress.length - 1);
  });

  it('proves again with the unmodified module, and says so, when one bit of a scalar flips', async () => {
    const flipping = proverWith((name, input) =>
      name === 'msmVariableTime' && input.group === 'g2'
        ? { ...input, scalars: input.scalars.with(0, input.scalars[0] ^ 1) }
        : input,
    );
    const request = requestFor(ACTIONS.output);
    const { actions } = await prover.proveActions(request);
    expect(await flipping.proveActions(request)).toEqual({ actions, usedFallback: true });
  });

  it('finishes no further task once it is aborted', async () => {
    const controller = new AbortController();
    const tasks = [];
    const run = (name, input, options) => {
      const task = pool.run(name, input, options);
      tasks.push(
        task.then(
          () => name,
          () => [],
        ),
      );
      return task;
    };
    const watched = createProver({ pool: { size: 2, run } });
    const proving = watched.proveActions(requestFor(ACTIONS.output), {
      signal: controller.signal,
      onProgress: () => queueMicrotask(() => controller.abort('denied')),
    });
    await expect(proving).rejects.toBe('denied');
    expect(tasks.length).toBeGreaterThan(1);
    expect((await Promise.all(tasks)).flat()).toEqual(['computeWitness']);
  });

  it('names the cause when the witness lacks a note, and proves the next plan as usual', async () => {
    const request = requestFor(ACTIONS.spend);
    const witness = request.witness.clone();
    witness.stateCommitmentProofs = [];
    await expect(prover.proveActions({ ...request, witness })).rejects.toThrow('could not get proof for');
    expect(await prover.proveActions(requestFor(output(0n)))).toMatchObject({ usedFallback: false });
  });
});
