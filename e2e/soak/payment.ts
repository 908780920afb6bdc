// One payment, with faults at each of its steps. Its user does what people do: told of a failure, they try again.
import { createHash, randomUUID } from 'node:crypto';
import { sendCommand } from '../support/channel.ts';
import { expect } from '@playwright/test';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { decide, nextPopup } from '@gloam/testkit/wallet-driver';
import { output } from '../support/payments.ts';
import { outcomeOf, until } from './rig.ts';
import * as traps from './traps.ts';

/** After these, the dapp's page has to be opened again. */
const ENDS_THE_PAGE = ['browser killed', 'extension reloaded'];

async function openPrompt({ rig }, service, method, message) {
  const outcome = rig.request(service, method, message);
  const popup = await Promise.race([
    nextPopup(rig.context),
    outcome.then(({ error }) => Promise.reject(new Error(`${method} ended with no popup.`, { cause: error }))),
  ]);
  await popup.getByRole('button', { name: 'Approve', exact: true }).waitFor();
  return { outcome, popup };
}

/** The user never approves these, so none may be signed. */
async function disturbApproval(soak, plan, fault) {
  const call =
    soak.random() < 0.5
      ? ['CustodyService', 'authorize', { plan }]
      : ['ViewService', 'authorizeAndBuild', { transactionPlan: plan }];
  const { outcome, popup } = await openPrompt(soak, ...call);
  await soak.inject('approval', fault, fault === 'popup closed' ? () => popup.close() : undefined);
  // A request whose service worker died must end by itself. Any other may rightly still wait for its user.
  if (fault !== 'service worker killed' && !popup.isClosed()) await decide(popup, 'Deny');
  expect((await outcome).value, 'a signature without approval').toBeUndefined();
  await until(() => popup.isClosed(), 'the popup to close');
  await soak.settle();
}

/** Gives the transaction, if the build outlived the fault. */
async function disturbProving(soak, request, fault) {
  const { rig } = soak;
  const isWorker = fault === 'proving worker killed';
  if (isWorker) await rig.threads.evaluate('engine', traps.killWorker, 'proof');
  const build = await rig.dapp.start('ViewService', 'witnessAndBuild', request, { timeoutMs: 0 });
  await build.next();
  const outcome = outcomeOf(
    (async () => {
      for (let step; (step = await build.next());) if (step.complete) return step.complete.transaction;
    })(),
    'witnessAndBuild',
  );
  const sprung = () => until(() => rig.threads.evaluate('engine', () => self.sprung), 'a proving worker to die');
  await soak.inject('proving', fault, isWorker ? sprung : undefined);
  const { value, error } = await outcome;
  if (isWorker) expect(error, 'another worker takes the task over').toBeUndefined();
  await soak.settle();
  return value;
}

async function disturbBroadcast(soak, transaction, id, [loss, fault]) {
  const { rig } = soak;
  const send = () => rig.request('ViewService', 'broadcastTransaction', { transaction, awaitDetection: true });
  if (loss === 'write refused') {
    await rig.threads.evaluate('engine', traps.refuseWrite, { onlyFlushed: true });
    await soak.inject('broadcast', loss, async () =>
      expect((await send()).error?.message).toContain('nothing was sent'),
    );
    expect(await soak.chainIds()).not.toContain(id);
  }

  const kind = loss === 'write refused' ? 'lost-reply' : loss;
  const losing = soak.switchOn(kind, { method: 'BroadcastTxSync' });
  const outcome = send();
  await soak.inject('broadcast', kind, () => until(() => losing.strikes(), 'a broadcast'));
  await soak.inject('broadcast', fault);
  if (kind !== 'lost-reply') await expect.poll(() => rig.pending()).toEqual([id]);
  losing.off();

  const { value, error } = await outcome;
  if (!ENDS_THE_PAGE.includes(fault)) {
    expect(error, 'a payment reported as failed').toBeUndefined();
    expect(value.at(-1)).toHaveProperty('confirmed');
  }
  // With no page left to ask for it, the wallet sees the payment through by itself.
  await until(async () => (await rig.pending())?.length === 0, 'the payment to land');
}

/**
 * A payment from the wallet's own screen, whose page is gone once it is approved. Gloam alone must see it through the
 * faults, and the node keeps its first broadcasts back. Gives the id of the transaction.
 */
export async function payUnattended(soak, { address, amount }, faults) {
  const { rig } = soak;
  await soak.settle();
  const request = { outputs: [output(address, amount)], source: { account: 0 } };
  const payment = { title: 'Send', id: randomUUID(), orders: [{ kind: 'request', request }] };
  const losing = soak.switchOn('lost-request', { method: 'BroadcastTxSync' });
  const before = (await soak.chainIds()).length;
  await sendCommand(rig.home, 'send', payment);
  await decide(await nextPopup(rig.context), 'Approve');
  await until(async () => (await rig.pending())?.length === 1, 'the signed record');
  for (const fault of faults) await soak.inject('signed', fault);
  await until(() => losing.strikes(), 'a broadcast');
  losing.off();
  await until(async () => (await soak.chainIds()).length > before, 'the payment to land');
  return (await soak.chainIds()).at(-1);
}

/** Gives the id of the transaction. */
export async function pay(soak, { address, amount }, faults) {
  const { rig } = soak;
  await soak.settle();
  const request = { outputs: [output(address, amount)], source: { account: 0 }, autoFee: { feeTier: 'TIER_LOW' } };
  const { plan } = await rig.read('transactionPlanner', request);
  for (const fault of faults.approval) await disturbApproval(soak, plan, fault);

  const { outcome, popup } = await openPrompt(soak, 'CustodyService', 'authorize', { plan });
  await decide(popup, 'Approve');
  const { value: signed, error } = await outcome;
  expect(error).toBeUndefined();
  await rig.read('witnessAndBuild', { transactionPlan: plan, authorizationData: signed.data });
  // The wallet would hand that transaction out again. Without their hash it takes the signatures for another signer's,
  // so each build below proves from the start.
  const building = { transactionPlan: plan, authorizationData: { ...signed.data, effectHash: undefined } };

  let transaction;
  for (const fault of faults.proving) transaction = (await disturbProving(soak, building, fault)) ?? transaction;
  transaction ??= (await rig.read('witnessAndBuild', building)).at(-1).complete.transaction;

  const id = createHash('sha256').update(Transaction.fromJson(transaction, jsonOptions).toBinary()).digest('hex');
  await disturbBroadcast(soak, transaction, id, faults.broadcast);
  return id;
}
