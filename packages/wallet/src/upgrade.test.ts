// The transaction records that format 2 stored, at every stage, go on as payments.
import { readFileSync } from 'node:fs';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { advanceTo } from '@gloam/devnet/test-support/history';
import { assetKey, formatAddress, formatViewingKey } from '@gloam/protocol';
import { BOB, UM } from '@gloam/protocol/test-support/wallet';
import { jsonTable, openWalletDatabase, put } from '@gloam/storage';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { TendermintProxyService } from '@penumbra-zone/protobuf';
import { base64 } from '@scure/base';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, startWallet } from './test-support/node-wallet.ts';
import { onDevnet } from './test-support/on-devnet.ts';

const [{ phrase }] = TEST_ACCOUNTS;
const EPOCH_BLOCKS = 20;
const GENESIS_UM = 1_000_000_000n;
const BROADCASTS = jsonTable('broadcasts', ({ key }) => key);
const PATIENCE = { timeout: 60_000, interval: 50 };

const file = readFileSync(new URL('test-support/format-2-records.json', import.meta.url), 'utf8');
const { hex } = JSON.parse(file);
const { scenarios } = JSON.parse(file, (_, value) => (/^#\d+$/.test(value) ? hex[value.slice(1)] : value));

/**
 * A wallet that starts with a scenario's rows, on that scenario's chain. Each pays 5 UM unless its name says otherwise.
 * The rows are as they were stored, except that their times are moved on, to be as old as they were then.
 */
async function upgraded(name, { signer, lateMs = 0 } = {}) {
  const { time, height, chain, kept, rows } = scenarios[name];
  const rig = await onDevnet({ phrase: undefined, blockTimeMs: 0 });
  const { devnet } = rig;
  const gateway = await startNodeGateway(devnet.url);
  onTestFinished(gateway.stop);
  const broadcast = transaction => rig.node.tendermint.broadcastTxSync({ params: hexToBytes(transaction) });
  for (const each of chain) {
    advanceTo(devnet, each.height - 1);
    expect((await broadcast(each.transaction)).log).toBe('');
    devnet.produceBlocks(1);
  }
  advanceTo(devnet, height);

  const keys = signer ? { signer, viewingKey: formatViewingKey((await fullViewingKeyOf(phrase)).inner) } : { phrase };
  await rig.commands.setUp({ ...keys, password: PASSWORD, node: { nodeUrl: gateway.url } });
  await rig.untilSynced(height);
  const [, databaseKey] = /"databaseKey":"(.+?)"/.exec(JSON.stringify(rig.stores.session.values));
  await rig.restart({ everything: true });
  const database = await openWalletDatabase(rig.stores.databases, base64.decode(databaseKey), devnet.chainId);
  const shift = Date.now() - time - lateMs;
  await database.commit(rows.map(row => put(BROADCASTS, { ...row, time: row.time + shift })));
  database.close();
  await rig.commands.unlock({ password: PASSWORD });
  await rig.untilSynced(height);
  const retries = [];
  // A delegation is good for one epoch, which must not end while it is proved.
  const isProving = ({ last }) => ['planning', 'approval', 'proving'].includes(last?.step ?? 'planning');
  const blocks = setInterval(() => retries.some(isProving) || devnet.produceBlocks(1), 300);
  onTestFinished(() => clearInterval(blocks));
  void rig.user.approveAll();

  const idAt = stage => (stage ? rows.find(row => row.stage === stage) : rows[0]).key;
  const view = stage => rig.commands.payment({ id: idAt(stage) });
  const expectView = (expected, stage?) => expect.poll(() => view(stage), PATIENCE).toMatchObject(expected);
  function retry(stage?) {
    retries.push(rig.ask({ retry: idAt(stage) }));
    return retries.at(-1).ended;
  }
  const unlessKnown = error => expect(error.message).toContain('already exists in cache');
  const release = () => Promise.all(kept.map(transaction => broadcast(transaction).catch(unlessKnown)));
  const settle = () => rig.untilSynced(Number(devnet.produceBlocks(3)));

  /** Whatever was kept back is released and every row is tried again. Then so much has been paid, and nothing is held. */
  async function expectEnd({ transactions = 1, paidUm = 5n } = {}) {
    await release();
    for (const { stage } of rows) {
      expect((await view(stage)).actions).not.toContain('retry');
      expect((await retry(stage)).step).toBe('failed');
    }
    await settle();
    expect(await rig.onChain()).toHaveLength(transactions);
    // The division drops the fees.
    expect((GENESIS_UM - (await rig.balance())) / 1_000_000n).toBe(paidUm);
    await expect
      .poll(async () => (await rig.commands.funds({})).filter(({ held }) => held !== 0n), PATIENCE)
      .toEqual([]);
  }

  /** The different transactions that the wallet has offered to the node. */
  function sent() {
    const requests = gateway.log.filter(({ name }) => name === 'BroadcastTxSync');
    const { I: Request } = TendermintProxyService.methods.broadcastTxSync;
    return [...new Set(requests.map(({ bytes }) => bytesToHex(Request.fromBinary(bytes).params)))];
  }
  return { rig, rows, kept, id: idAt(), view, expectView, retry, release, settle, expectEnd, sent };
}

it('takes the signature that a record was waiting for', async () => {
  const { rig, view, expectView, expectEnd, sent } = await upgraded('signing', { signer: 'offline' });
  await expectView({ status: 'signing', actions: ['sign'] });
  const cold = await startWallet();
  onTestFinished(cold.close);
  await cold.commands.setUpOffline({ phrase, password: PASSWORD });
  void cold.user.approveAll();
  const signingSession = { key: (await view()).key, walletId: rig.state.wallet.id };
  const message = await cold.commands.signRequest({
    message: (await rig.commands.signingSession(signingSession)).step.request,
  });
  await rig.commands.answerSigningSession({ ...signingSession, message });
  await expectView({ status: 'paid' });
  await expectEnd();
  expect(sent()).toHaveLength(1);
});

it.each(['signed', 'proved', 'sent'])('sends a record that was %s, as one transaction', async name => {
  const { rows, expectView, expectEnd, sent } = await upgraded(name);
  await expectView({ status: 'paid' });
  await expectEnd();
  expect(sent()).toEqual([rows[0].transaction ?? expect.any(String)]);
});

it.each(['signed', 'proved'])('does not send by surprise what was %s a day ago', async name => {
  const { expectView, retry, expectEnd, sent } = await upgraded(name, { lateMs: 86_400_000 });
  await expectView({ status: 'not paid', actions: ['retry', 'dismiss'] });
  expect(sent()).toEqual([]);
  await retry();
  await expectView({ status: 'paid' });
  await expectEnd();
});

it.each(['signed for a site', 'proved for a site'])('never sends what was %s, nor calls it not paid', async name => {
  const { rig, expectView, release, expectEnd, sent } = await upgraded(name);
  await expectView({ status: 'with site' });
  rig.pass(60_000);
  await expectView({ status: 'in doubt', doubt: 'kept' });
  expect(sent()).toEqual([]);
  await Promise.all([release(), name === 'signed for a site' && rig.ask({ retry: scenarios[name].rows[0].key }).ended]);
  await expectView({ status: 'paid' });
  await expectEnd();
});

it.each(['in doubt', 'in doubt, built by a site', 'refused but kept', 'refused but kept, and dismissed'])(
  'keeps alive what was %s, and says so when it lands',
  async name => {
    const { rig, id, expectView, release, settle, expectEnd, sent } = await upgraded(name);
    await settle();
    await expectView({ status: 'in doubt', landed: [] });
    await release();
    await expectView({ status: 'paid', wasInDoubt: true });
    expect(await rig.pending()).toMatchObject([{ id }]);
    await expectEnd();
    expect(sent()).toEqual([]);
  },
);

it.each(['in doubt', 'refused but kept'])('pays again what was %s, so that the first cannot land', async name => {
  const { expectView, retry, expectEnd, sent, kept } = await upgraded(name);
  await expectView({ actions: expect.arrayContaining(['retry', 'cancel']) });
  await retry();
  await expectView({ status: 'paid' });
  await expectEnd();
  expect(sent()).not.toEqual(kept);
});

it('offers only the same bytes again for what a site built', async () => {
  const { rig, id, kept, expectView, expectEnd, sent } = await upgraded('in doubt, built by a site');
  await expectView({ actions: ['resend', 'cancel'] });
  await rig.commands.resendPayment({ id });
  await expectView({ status: 'paid' });
  await expectEnd();
  expect(sent()).toEqual(kept);
});

it('sends a replacement, and offers no third try for the one in doubt', async () => {
  const { view, expectView, expectEnd } = await upgraded('in doubt, with its replacement sent');
  expect((await view('in doubt')).actions).not.toContain('retry');
  await expectView({ status: 'paid' }, 'sent');
  await expectView({ status: 'replaced' }, 'in doubt');
  await expectEnd();
});

it.each([
  ['confirmed', 'confirmed'],
  ['replaced', 'confirmed'],
  ['called not paid, though it landed', 'failed'],
])('proves that the payment is on the chain in "%s"', async (name, stage) => {
  const { view, expectView, expectEnd, sent } = await upgraded(name);
  expect((await view(stage)).actions).not.toContain('retry');
  await expectView({ status: 'paid', landed: [{ height: 4, isVerified: true }] }, stage);
  if (name === 'replaced') await expectView({ status: 'replaced' }, 'replaced');
  await expectEnd();
  expect(sent()).toEqual([]);
});

it('offers no retry for a replacement that lost to a payment whose record is gone', async () => {
  const { rig, id, expectView, expectEnd } = await upgraded('a replacement that lost to the first');
  await expectView({ status: 'not known', actions: ['ask', 'dismiss'] });
  await rig.commands.askAboutPayment({ id });
  await expectView({ status: 'replaced' });
  await expectEnd();
});

it.each([
  ['too late', 5n],
  ['a list of 12 that was too late', 12n],
  ['stale before signing', 3n],
])('plans again, once, what never left the wallet: %s', async (name, paidUm) => {
  const { rig, expectView, retry, settle, expectEnd, sent } = await upgraded(name);
  await settle();
  await expectView({ status: 'not paid', actions: ['retry', 'dismiss'] });
  expect(sent()).toEqual([]);
  // A delegation that is planned as its epoch ends would be stale again.
  const nextEpoch = (Math.floor(Number(rig.devnet.produceBlocks(0)) / EPOCH_BLOCKS) + 1) * EPOCH_BLOCKS;
  advanceTo(rig.devnet, nextEpoch);
  await rig.untilSynced(nextEpoch);
  await Promise.all([retry(), retry()]);
  await expectView({ status: 'paid' });
  await expectEnd({ paidUm });
});

it('does not pay again a row of the list of 12 that has been paid since', async () => {
  const { rig, retry, settle } = await upgraded('a list of 12 that was too late');
  const rows = [{ address: formatAddress(BOB), asset: assetKey(UM), amount: '1000000' }];
  expect((await rig.send([{ kind: 'list', account: 0, memo: '', rows }]).ended).step).toBe('done');
  await retry();
  await settle();
  expect((GENESIS_UM - (await rig.balance())) / 1_000_000n).toBeLessThanOrEqual(12n);
});

it("sends a swap's claim, and makes no second one", async () => {
  const { kept, expectView, expectEnd, sent } = await upgraded('a swap, with its claim sent');
  await expectView({ status: 'paid', kind: 'claim' }, 'sent');
  await expectView({ status: 'paid' }, 'confirmed');
  // With no market, the claim brings the input back.
  await expectEnd({ transactions: 2, paidUm: 0n });
  expect(sent()).toEqual(kept);
});
