import { positionIdOf } from '@gloam/protocol';
import { AppService, CompactBlockService, DexService, SctService } from '@penumbra-zone/protobuf';
import { beforeAll, describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { findPosition, positionMessage } from './positions.ts';
import { ARB_EXECUTIONS } from './slots.ts';
import { createAuctions } from './test-support/auctions.ts';
import { createMarket, HANDLERS } from './test-support/market.ts';

const replies = (service, name) =>
  recordedReplies(service, service.methods[name].name).map(bytes => service.methods[name].O.fromBinary(bytes));

const isOfDex = ({ action }) => action.case in HANDLERS;

describe.skipIf(!haveVectors)('replaying the recorded chain', () => {
  let market, blocks;

  beforeAll(() => {
    const epochs = replies(SctService, 'epochByHeight').map(({ epoch }) => epoch);
    const transactions = new Map(replies(AppService, 'transactionsByHeight').map(r => [r.blockHeight, r.transactions]));
    const runAuctions = createAuctions();
    market = createMarket(replies(AppService, 'appParameters')[0].appParameters);
    blocks = replies(CompactBlockService, 'compactBlock')
      .map(({ compactBlock }) => compactBlock)
      .sort((a, b) => Number(a.height - b.height))
      .map(recorded => {
        const { height, epochIndex } = recorded;
        const actions = transactions.get(height).flatMap(({ body }) => body.actions);
        const replayed = market.block(actions.filter(isOfDex), {
          height,
          epoch: epochs.find(({ index }) => index === epochIndex),
          beforeEnd: state => runAuctions(state, height, actions),
        });
        return { recorded, replayed };
      });
  }, 120_000);

  const json = messages => messages.map(message => message.toJson());

  it('gives every batch the same output', () => {
    const outputs = blocks.flatMap(({ replayed }) => replayed.outputs);
    expect(outputs).toHaveLength(6);
    expect(json(outputs)).toEqual(json(blocks.flatMap(({ recorded }) => recorded.swapOutputs)));
  });

  it('leaves every position with the same state and reserves, after arbitrage too', () => {
    const recorded = replies(DexService, 'liquidityPositionById').map(({ data }) => data);
    const replayed = recorded.map(position => findPosition(market.state, positionIdOf(position).inner));
    expect(recorded).toHaveLength(7);
    expect(json(replayed.map(positionMessage))).toEqual(json(recorded));
    expect(market.state.keys(ARB_EXECUTIONS)).not.toEqual([]);
  });

  it('announces the same swaps and claims', () => {
    for (const { recorded, replayed } of blocks) {
      const expected = recorded.statePayloads.filter(({ statePayload }) => statePayload.case !== 'note');
      expect(json(replayed.payloads)).toEqual(json(expected));
      expect(json(recorded.nullifiers)).toEqual(expect.arrayContaining(json(replayed.nullifiers)));
    }
    expect(blocks.flatMap(({ replayed }) => replayed.nullifiers)).toHaveLength(4);
  });
});

describe.skipIf(!haveVectors)('a recorded action', () => {
  let transactions;

  beforeAll(() => {
    transactions = replies(AppService, 'transactionsByHeight').flatMap(reply => reply.transactions);
  });

  it.each([
    ['swap', ({ body }) => body.delta1I.lo++, 'a swap proof did not verify'],
    ['swap', ({ body }) => (body.tradingPair.asset2 = body.tradingPair.asset1), 'must be distinct'],
    ['swap', ({ body }) => (body.payload.encryptedSwap = new Uint8Array(271)), 'length swap ciphertext'],
    ['swapClaim', ({ body }) => body.outputData.lambda1.lo++, 'a swap claim proof did not verify'],
    ['swapClaim', ({ body }) => body.fee.amount.lo++, 'a swap claim proof did not verify'],
    ['swapClaim', ({ body }) => body.outputData.sctPositionPrefix++, 'commitment() != 0'],
    ['positionOpen', open => (open.encryptedMetadata = new Uint8Array(49)), 'exactly 50 bytes'],
    ['positionOpen', ({ position }) => position.state.state++, 'a state besides `Opened`'],
  ])('of kind %s passes its stateless checks, but not once it is changed (%#)', async (kind, change, reason) => {
    const isOfKind = ({ action }) => action.case === kind;
    const { body, anchor } = transactions.find(({ body }) => body.actions.some(isOfKind));
    const action = body.actions.find(isOfKind).action.value.clone();
    const check = async () => HANDLERS[kind](action).checkStateless({ anchor: anchor.inner });
    await check();
    change(action);
    await expect(check()).rejects.toThrow(reason);
  });
});
