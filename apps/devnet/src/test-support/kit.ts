// Valid transactions for any node whose genesis funds the test accounts, and the means to change and re-sign them.
import {
  addressBytes,
  assetIdOf,
  decryptNote,
  encode,
  expand,
  fieldBytes,
  Fr,
  fullViewingKeyOf,
  loadOfficial,
  multiplyVariableTime,
  parseViewingKey,
  reduceToFr,
  signPlan,
} from '@gloam/crypto-wasm';
import { proveInProcess } from '@gloam/crypto-wasm/proving';
import {
  addGas,
  baseFee,
  createTree,
  endBlock,
  fromAmount,
  insert,
  OUTPUT_GAS,
  rootOf,
  SPEND_GAS,
  toAmount,
  witness,
} from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { Address, SpendKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  ActionPlan,
  Transaction,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TEST_ACCOUNTS } from '../accounts.ts';
import { authHash, effectHash } from '../core/hashes.ts';
import { BINDING_GENERATOR, challenge, SPEND_AUTH_GENERATOR } from '../core/signatures.ts';
import { clientsOf } from './clients.ts';

export const PAYMENT = { amount: 5_000_000n, memo: 'For lunch' };

const seed = label => sha256(utf8ToBytes(label));
const scalar = label => fieldBytes(reduceToFr(seed(label)));
const addressOf = account => ({ inner: addressBytes(new Address({ altBech32m: account.address })) });
const blinding = label => ({
  valueBlinding: scalar(`${label} value`),
  proofBlindingR: scalar(`${label} r`),
  proofBlindingS: scalar(`${label} s`),
});

function sign(generator, secret, message) {
  const nonce = reduceToFr(sha256(concatBytes(fieldBytes(secret), message)));
  const commitment = encode(multiplyVariableTime(generator, nonce));
  const c = challenge(commitment, multiplyVariableTime(generator, secret), message);
  return { inner: concatBytes(commitment, fieldBytes(Fr.create(nonce + c * secret))) };
}

function scanGenesis(block, fullViewingKey) {
  const key = parseViewingKey(fullViewingKey);
  const tree = createTree();
  const notes = block.statePayloads.flatMap(({ statePayload: { value } }) => {
    const note = decryptNote(key, value.note);
    const position = insert(tree, value.note.noteCommitment.inner, note ? 'keep' : 'forget');
    return note ? [{ note, position }] : [];
  });
  endBlock(tree);
  const stateCommitmentProofs = notes.map(({ position }) => witness(tree, position));
  return { notes, witnessData: new WitnessData({ anchor: { inner: rootOf(tree) }, stateCommitmentProofs }) };
}

/**
 * Transactions from the first test account. All are anchored at block 0, so one kit serves every node with the same
 * genesis. The official module assembles and signs `payment`; the rest are signed here, from the same proofs.
 */
export async function createKit(url) {
  const [payer, payee] = TEST_ACCOUNTS;
  const node = clientsOf(url);
  const { chainId, feeParams } = (await node.app.appParameters({})).appParameters;
  const [official, fullViewingKey] = await Promise.all([loadOfficial(), fullViewingKeyOf(payer.phrase)]);
  const { notes, witnessData } = scanGenesis((await node.blocks.compactBlock({})).compactBlock, fullViewingKey);
  const spendKey = SpendKey.fromBinary(official.generate_spend_key(payer.phrase)).inner;
  const authorizingKey = reduceToFr(expand('Penumbra_ExpndSd', Uint8Array.of(0), spendKey));
  const noteOf = denom => notes.find(({ note }) => equalBytes(note.value.assetId.inner, assetIdOf(denom)));

  const spendPlan = (label, found) =>
    new ActionPlan({ action: { case: 'spend', value: { ...found, ...blinding(label), randomizer: scalar(label) } } });
  const outputPlan = (label, account, amount) => {
    const value = { amount: toAmount(amount), assetId: { inner: assetIdOf('upenumbra') } };
    const output = { value, destAddress: addressOf(account), rseed: seed(label), ...blinding(label) };
    return new ActionPlan({ action: { case: 'output', value: output } });
  };

  const noteAmount = fromAmount(noteOf('upenumbra').note.value.amount);
  const fee = baseFee(addGas(SPEND_GAS, OUTPUT_GAS, 2), feeParams.fixedGasPrices);
  const change = noteAmount - PAYMENT.amount - fee;
  const plan = new TransactionPlan({
    actions: [
      spendPlan('spend', noteOf('upenumbra')),
      outputPlan('payment', payee, PAYMENT.amount),
      outputPlan('change', payer, change),
    ],
    transactionParameters: { chainId, fee: { amount: toAmount(fee) } },
    memo: { plaintext: { returnAddress: addressOf(payer), text: PAYMENT.memo }, key: seed('memo') },
    detectionData: { cluePlans: [payee, payer].map(to => ({ address: addressOf(to), rseed: seed(to.name) })) },
  });

  /** Each built action's plan, which holds its secrets, by its balance commitment. */
  const plans = new Map();
  const idOf = ({ action }) => bytesToHex(action.value?.body?.balanceCommitment?.inner ?? new Uint8Array());
  async function build(actionPlan) {
    const alone = new TransactionPlan({ ...plan, actions: [actionPlan] });
    const [action] = (await proveInProcess({ plan: alone, witness: witnessData, fullViewingKey })).actions;
    plans.set(idOf(action), actionPlan.action.value);
    return action;
  }

  const actions = [];
  for (const actionPlan of plan.actions) actions.push(await build(actionPlan));
  const authorization = await signPlan(payer.phrase, plan);
  const rest = [plan, witnessData, authorization].map(message => message.toBinary());
  const payment = Transaction.fromBinary(
    official.build_parallel(
      actions.map(action => action.toJson()),
      ...rest,
    ),
  );

  /** A copy with a new binding signature, which needs no spend key. */
  function rebind(transaction) {
    const blindings = transaction.body.actions.map(action => plans.get(idOf(action))?.valueBlinding);
    const secret = Fr.create(blindings.reduce((sum, bytes) => sum + (bytes ? reduceToFr(bytes) : 0n), 0n));
    return new Transaction({
      ...transaction.clone(),
      bindingSig: sign(BINDING_GENERATOR, secret, authHash(transaction.body)),
    });
  }

  /** A copy with every signature made again. */
  function resign(transaction) {
    const copy = transaction.clone();
    const message = effectHash(copy.body);
    for (const action of copy.body.actions.filter(({ action }) => action.case === 'spend')) {
      const secret = Fr.create(authorizingKey + reduceToFr(plans.get(idOf(action)).randomizer));
      action.action.value.authSig.inner = sign(SPEND_AUTH_GENERATOR, secret, message).inner;
    }
    return rebind(copy);
  }

  /** A signed transaction of these actions and this fee, with a memo and clues to fit. */
  function assemble(parts, amount, denom) {
    const outputs = parts.filter(({ action }) => action.case === 'output');
    const { memo, detectionData } = payment.body;
    const transaction = new Transaction({
      anchor: payment.anchor,
      body: {
        actions: parts,
        transactionParameters: {
          chainId,
          fee: { amount: toAmount(amount), assetId: denom && { inner: assetIdOf(denom) } },
        },
        ...(outputs.length > 0 && { memo, detectionData: { fmdClues: outputs.map(() => detectionData.fmdClues[0]) } }),
      },
    }).clone();
    for (const { action } of transaction.body.actions)
      if (action.case === 'spend') action.value.authSig = payment.body.actions[0].action.value.authSig.clone();
    return resign(transaction);
  }

  const once = make => {
    let made;
    return () => {
      made ??= make();
      return made;
    };
  };

  return {
    /** `PAYMENT` to the second test account: a spend, the output and the change, at exactly the least fee. */
    payment,
    fee,
    noteAmount,
    rebind,
    resign,
    assemble,
    /** Valid alone, but it conflicts with the payment: it spends the same note, all as the fee. */
    conflicting: assemble([payment.body.actions[0]], noteAmount),
    /** Does not conflict with the payment: it spends one note of the second fee asset, all as the fee. */
    secondAssetFee: once(async () =>
      assemble(
        [await build(spendPlan('second spend', noteOf('ugm')))],
        fromAmount(noteOf('ugm').note.value.amount),
        'ugm',
      ),
    ),
    /** An output of zero value, which balances with no spend and so needs no anchor. */
    emptyOutput: once(() => build(outputPlan('empty', payer, 0n))),
    /** The payment's change, one unit larger. */
    largerChange: once(() => build(outputPlan('larger change', payer, change + 1n))),
  };
}
