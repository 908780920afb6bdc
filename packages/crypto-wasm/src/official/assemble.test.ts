import { Any } from '@bufbuild/protobuf';
import {
  Action,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { MsgChannelCloseInit } from '@penumbra-zone/protobuf/ibc/core/channel/v1/tx_pb';
import { expect, it } from 'vitest';
import { assembleTransaction } from './assemble.ts';
import { signPlan } from './spend-key.ts';

const transactionParameters = { chainId: 'chain-1', fee: { amount: {} } };
const pack = message => new Any({ typeUrl: `/${message.getType().typeName}`, value: message.toBinary() });
const poolSpend = {
  case: 'communityPoolSpend',
  value: { transactionPlan: pack(new TransactionPlan({ transactionParameters })) },
};

it.each([
  {
    case: 'ibcRelayAction',
    value: { rawAction: pack(new MsgChannelCloseInit({ portId: 'transfer', channelId: 'channel-1', signer: 'a' })) },
  },
  {
    case: 'proposalSubmit',
    value: { depositAmount: { lo: 1n }, proposal: { id: 1n, title: 'Spend', payload: poolSpend } },
  },
])('keeps the packed message of $case whole', async action => {
  const plan = new TransactionPlan({ actions: [{ action }], transactionParameters });
  const actions = [new Action({ action })];
  const witness = new WitnessData({ anchor: { inner: new Uint8Array(32) } });
  const authorization = await signPlan(`${'abandon '.repeat(11)}about`, plan);
  const { body } = await assembleTransaction({ plan, actions, witness, authorization });
  expect(body.actions.map(built => built.toBinary())).toEqual(actions.map(built => built.toBinary()));
});
