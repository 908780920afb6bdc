// The protocol's own test plans. Their parts are random, so none balances: each is also taken apart, and each action is
// put into a plan that does balance, in a wallet that holds whatever it needs.
import { addressIndexOf, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { beforeAll, describe, expect, test } from 'vitest';
import { haveVectors, signingVectors } from '../../../../test-support/vectors.ts';
import { GloamError } from '../errors.ts';
import { noteOf, requestOf } from '../test-support/wallet.ts';
import { world } from '../test-support/world.ts';
import { flowsOf } from './actions/index.ts';
import { planRenewal, planTransaction } from './planner.ts';
import { readValue } from './read.ts';
import { readRequest } from './request.ts';
import { reviewPlan } from './review.ts';

describe.skipIf(!haveVectors)('the signing vectors', () => {
  let key, plans;
  beforeAll(async () => {
    const { cases, seedPhrase } = signingVectors();
    key = parseViewingKey(await fullViewingKeyOf(seedPhrase));
    plans = cases.map(({ plan }) => TransactionPlan.fromBinary(Buffer.from(plan, 'base64')));
  });

  const outcomeOf = review =>
    review().then(
      sentence => `explained: ${sentence}`,
      error => {
        if (!(error instanceof GloamError)) throw error;
        return `refused: ${error.message}`;
      },
    );

  const recordOf = ({ note, position }) =>
    new SpendableNoteRecord({ note, position, addressIndex: addressIndexOf(key, note.address) });

  async function sentenceFor(each) {
    const { case: kind, value } = each.action;
    const isTransfer = kind === 'spend' || kind === 'output';
    const request = requestOf({
      outputs: kind === 'output' ? [{ address: value.destAddress, value: value.value }] : [],
    });
    const needs = kind === 'output' ? [readValue(value.value)] : isTransfer ? [] : flowsOf(each);
    const { ownAddress: address } = readRequest(request, kind === 'output' ? [] : [each], key);
    const notes = [
      noteOf(10n ** 9n),
      ...needs.map(({ amount, assetId }) => noteOf(amount < 0n ? -amount : amount, assetId)),
    ];
    for (const record of notes) record.note = new Note({ ...record.note, address });
    const context = world({ key, notes: kind === 'spend' ? [...notes, recordOf(value)] : notes });
    const plan =
      kind === 'spend'
        ? planRenewal(0, new Set([value.position]), context)
        : planTransaction(request, context, isTransfer ? [] : [each]);
    const { actions, transfers } = await reviewPlan(plan, context);
    if (!isTransfer) return actions[0];
    return transfers.find(line => (kind === 'spend') === line.startsWith('Spend'));
  }

  /** The words of an outcome, without what is random in it. */
  const shapeOf = outcome => outcome.replace(/“.*?”|\S*\d\S*?(?=[,.]?(\s|$))|(?<=key )\S+=/g, '…');
  const tally = lines =>
    [...new Set(lines)].sort().map(line => `${lines.filter(each => each === line).length} × ${line}`);

  test('each of the 50 plans is refused with a reason, on its own chain and on ours', async () => {
    expect(plans).toHaveLength(50);
    const lines = [];
    for (const plan of plans) {
      await expect(reviewPlan(plan, world({ key }))).rejects.toThrow('The plan is for the chain');
      const notes = plan.actions.flatMap(({ action }) => (action.case === 'spend' ? recordOf(action.value) : []));
      const context = world({ key, notes, chainId: plan.transactionParameters.chainId });
      lines.push(shapeOf(await outcomeOf(async () => (await reviewPlan(plan, context)).actions.join(' '))));
    }
    await expect(`${tally(lines).join('\n')}\n`).toMatchFileSnapshot('../test-support/vector-plans.txt');
  });

  test('each of their actions gets a sentence, or a reason of its own', async () => {
    const lines = [];
    for (const each of plans.flatMap(({ actions }) => actions)) {
      const outcome = await outcomeOf(() => sentenceFor(each));
      expect(outcome).toMatch(/^(explained|refused): [A-Z].{10,}\.$/s);
      expect(outcome).not.toMatch(/does not balance|insufficient funds|cannot explain this action|for the chain "/);
      lines.push(`${each.action.case} ${shapeOf(outcome)}`);
    }
    await expect(`${tally(lines).join('\n')}\n`).toMatchFileSnapshot('../test-support/vector-actions.txt');
  });
});
