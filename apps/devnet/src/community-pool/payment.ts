// The transaction that the chain builds from the plan in a spend proposal (penumbra-sdk-app, submit.rs).
import { encode, equals, expand, fieldBytes, identity, multiplyVariableTime, reduceToFr } from '@gloam/crypto-wasm';
import { concatBytes } from '@noble/hashes/utils.js';
import {
  Action,
  type ActionPlan,
  Transaction,
  TransactionBody,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ActionHandler } from '../core/handler.ts';
import { parseMessage, present, readFee } from '../core/fields.ts';
import { authHash } from '../core/hashes.ts';
import { during, ensure, Rejection } from '../core/rejection.ts';
import { BINDING_GENERATOR, valueGenerator } from '../core/signatures.ts';
import { poolDepositHandler, poolOutputHandler, poolSpendHandler } from './actions.ts';

const forbidden = (why: string): Rejection => new Rejection(`invalid action in Community Pool spend proposal (${why})`);

/** The three community pool actions have the same message in a plan and in a transaction. */
function build({ action }: ActionPlan): [Action, ActionHandler] {
  switch (action.case) {
    case 'communityPoolSpend':
      return [new Action({ action }), poolSpendHandler(action.value)];
    case 'communityPoolOutput':
      return [new Action({ action }), poolOutputHandler(action.value)];
    case 'communityPoolDeposit':
      return [new Action({ action }), poolDepositHandler(action.value)];
    case 'spend':
    case 'output':
    case 'swap':
    case 'swapClaim':
    case 'delegatorVote':
    case 'undelegateClaim':
      throw forbidden('would require proving');
    case 'delegate':
    case 'undelegate':
      throw forbidden("can't claim outputs of undelegation");
    case 'proposalSubmit':
    case 'proposalWithdraw':
    case 'proposalDepositClaim':
      throw forbidden('not allowed to manipulate proposals from within proposals');
    case undefined:
      throw new Rejection('transaction plan was malformed: missing action content');
    default:
      throw new Rejection(`the devnet does not run the ${action.case} action in a proposal; use a real node for it`);
  }
}

/**
 * No value is blinded, so the binding key is zero and the signature's `s` equals its nonce. The nonce is deterministic,
 * because every node must build the same transaction.
 */
function bindingSignature(body: TransactionBody): Uint8Array {
  const secret = new Uint8Array(32);
  const randomness = new Uint8Array(48);
  const nonce = reduceToFr(
    expand('decaf377-rdsa---', concatBytes(secret, randomness, encode(identity), authHash(body))),
  );
  return concatBytes(encode(multiplyVariableTime(BINDING_GENERATOR, nonce)), fieldBytes(nonce));
}

export interface Payment {
  transaction: Transaction;
  /** Throws the `Rejection` that the transaction would get from the stateless checks. */
  check(): void;
}

/** Throws a `Rejection` for a plan that is malformed, or has an action that the pool may not take. */
export function buildPayment(planBytes: Uint8Array): Payment {
  const { plan, fee } = during('transaction plan was malformed', () => {
    const plan = parseMessage(TransactionPlan, planBytes);
    const parameters = present(plan.transactionParameters, 'missing transaction parameters');
    return { plan, fee: readFee(present(parameters.fee, 'transaction parameters missing fee')) };
  });
  const built = plan.actions.map(build);
  const body = new TransactionBody({
    actions: built.map(([action]) => action),
    transactionParameters: plan.transactionParameters,
    detectionData: plan.detectionData && {},
  });
  return {
    transaction: new Transaction({
      body,
      anchor: { inner: new Uint8Array(32) },
      bindingSig: { inner: bindingSignature(body) },
    }),
    check() {
      const paid = multiplyVariableTime(valueGenerator(fee.assetId), -fee.amount);
      const balance = built.reduce((sum, [, { balanceCommitment }]) => sum.add(balanceCommitment), paid);
      ensure(equals(balance, identity), 'binding signature failed to verify: Invalid signature.');
      ensure(
        !plan.detectionData?.cluePlans.length,
        'consensus rule violated: must have equal number of outputs and FMD clues',
      );
      ensure(!plan.memo, 'consensus rule violated: cannot have memo if no outputs present');
      ensure(built.length > 0, 'consensus rule violated: transaction must have more than 0 actions');
    },
  };
}
