import { decode, fullViewingKeyOf, loadOfficial, signPlan } from '@gloam/crypto-wasm';
import { AppService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import {
  Transaction,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies, signingVectors } from '../../../../test-support/vectors.ts';
import { checkStateless } from './checks.ts';
import { decodeTransaction } from './decode.ts';
import { effectHash } from '../core/hashes.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from '../core/signatures.ts';

const kindsOf = ({ actions }) => actions.map(({ action }) => action.case);
const isLeftOut = kind => /^(actionDutchAuction|actionLiquidityTournament|ibc|ics20)/.test(kind);
const isOfThePool = kind => kind === 'communityPoolSpend';

describe.skipIf(!haveVectors)('on the recorded chain', () => {
  let transactions;

  beforeAll(() => {
    transactions = recordedReplies(AppService, 'TransactionsByHeight').flatMap(
      bytes => TransactionsByHeightResponse.fromBinary(bytes).transactions,
    );
  });

  it('every kind of action that the devnet runs passes the stateless checks, under the id that the chain gave it', async () => {
    const run = transactions.filter(({ body }) => !kindsOf(body).some(kind => isLeftOut(kind) || isOfThePool(kind)));
    expect(new Set(run.flatMap(({ body }) => kindsOf(body))).size).toBe(17);
    for (const bytes of run.map(transaction => transaction.toBinary())) {
      const transaction = decodeTransaction(bytes);
      await checkStateless(transaction);
      expect(transaction.id).toEqual(sha256(bytes));
    }
  }, 300_000);

  it.each([
    ['undelegateClaim', ({ body }) => body.unbondingStartHeight++, /undelegate claim proof did not verify/],
    ['delegatorVote', ({ body }) => (body.startPosition += 1n << 16n), /delegator vote proof did not verify/],
    ['delegatorVote', ({ authSig }) => (authSig.inner[40] ^= 1), /delegator vote auth signature failed/],
    ['validatorVote', ({ body }) => body.proposal++, /validator vote signature failed/],
    ['validatorDefinition', ({ validator }) => (validator.name += '!'), /validator definition signature failed/],
  ])('a changed %s fails its own stateless check', async (kind, edit, reason) => {
    const original = transactions.find(({ body }) => kindsOf(body).includes(kind));
    const at = kindsOf(original.body).indexOf(kind);
    const changed = Transaction.fromBinary(original.toBinary());
    edit(changed.body.actions[at].action.value);
    // In the original's context, so that a signature over the whole transaction does not fail first.
    const check = async () =>
      decodeTransaction(changed.toBinary()).actions[at].checkStateless(decodeTransaction(original.toBinary()));
    await expect(check()).rejects.toThrow(reason);
  });

  it("the community pool's own transaction is refused from a user", async () => {
    const payment = transactions.find(({ body }) => kindsOf(body).some(isOfThePool));
    await expect(checkStateless(decodeTransaction(payment.toBinary()))).rejects.toThrow(
      'not permitted in user-submitted',
    );
  });

  it('every spend signature verifies over our effect hash, whatever the other actions are', () => {
    const covered = new Set();
    for (const { body } of transactions) {
      for (const { action } of body.actions.filter(({ action }) => action.case === 'spend')) {
        const key = decode(action.value.body.rk.inner);
        const signature = action.value.authSig.inner;
        expect(verifySignature(SPEND_AUTH_GENERATOR, key, effectHash(body), signature), kindsOf(body).join()).toBe(
          true,
        );
        for (const kind of kindsOf(body)) covered.add(kind);
      }
    }
    expect(covered.size).toBeGreaterThan(20);
  });

  it('every other kind of action is rejected by name', () => {
    const others = transactions.filter(({ body }) => kindsOf(body).some(isLeftOut));
    expect(others.length).toBeGreaterThan(10);
    for (const transaction of others) {
      const kind = kindsOf(transaction.body).find(isLeftOut);
      expect(() => decodeTransaction(transaction.toBinary())).toThrow(`the devnet does not run the ${kind} action`);
    }
  });
});

describe.skipIf(!haveVectors)('the effect hash', () => {
  // The public plans come with no witness, so those that need a proof cannot be built.
  const PROVED = ['spend', 'output', 'swap', 'swapClaim', 'undelegateClaim', 'delegatorVote'];

  it('is the expected one for each public plan that can be built', async () => {
    const { seedPhrase, cases } = signingVectors();
    const [official, key] = await Promise.all([loadOfficial(), fullViewingKeyOf(seedPhrase)]);
    const witness = new WitnessData({ anchor: { inner: new Uint8Array(32) } });
    const buildable = cases
      .map(({ plan, effectHash }) => ({
        plan: TransactionPlan.fromBinary(Buffer.from(plan, 'base64')),
        expected: effectHash,
      }))
      .filter(({ plan }) => !kindsOf(plan).some(kind => PROVED.includes(kind)));
    expect(buildable.length).toBeGreaterThan(20);
    for (const { plan, expected } of buildable) {
      const inputs = [key, plan, witness, await signPlan(seedPhrase, plan)].map(message => message.toBinary());
      expect(bytesToHex(effectHash(Transaction.fromBinary(official.build_serial(...inputs)).body))).toBe(expected);
    }
  });
});
