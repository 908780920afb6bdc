// Signers outside Gloam, with the whole wallet on a devnet.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { parseAddress, STAKING_TOKEN_ID } from '@gloam/protocol';
import { expect, it } from 'vitest';
import { ViewOnly } from '../keyring/signers.ts';
import { PASSWORD, until } from '../test-support/node-wallet.ts';
import { all, onDevnet, paying } from '../test-support/on-devnet.ts';
import { another, approveAndLeave, offlineSigner, signingWith } from '../test-support/outside-signer.ts';

it('holds its notes through a restart, takes only its own signatures, and is sent though its site has gone', async () => {
  const rig = await signingWith('offline');
  const sign = await offlineSigner();
  const { view } = await rig.connect();
  all(view.authorizeAndBuild({ transactionPlan: await rig.planPayment(900_000_000n) })).catch(() => {});
  const id = await approveAndLeave(rig);
  expect((await rig.commands.signingSession(id)).goneSite).toBeUndefined();
  await rig.restart({ everything: true });
  await rig.commands.unlock({ password: PASSWORD });
  await rig.untilSynced();
  rig.pass(5 * 60_000);
  await expect(rig.planPayment(900_000_000n)).rejects.toThrow('Another transaction holds');

  const { step, goneSite } = await rig.commands.signingSession(id);
  expect(goneSite).toBe('https://dapp.example');
  const reply = await sign(step.request);
  const forged = `${reply.slice(0, 200)}${reply[200] === '0' ? 1 : 0}${reply.slice(201)}`;
  await expect(rig.commands.answerSigningSession({ ...id, message: forged })).rejects.toThrow('altered');
  expect(await rig.onChain()).toEqual([]);
  await rig.commands.answerSigningSession({ ...id, message: reply });
  await until(async () => (await rig.onChain()).length === 1);
  await expect(rig.commands.answerSigningSession({ ...id, message: reply })).rejects.toThrow('no longer waiting');
});

it('gives a site that still waits its transaction, lets others ask meanwhile, and frees the notes on Cancel', async () => {
  const rig = await signingWith('offline');
  const sign = await offlineSigner();
  const { view } = await rig.connect();
  const cancelled = all(view.authorizeAndBuild({ transactionPlan: await rig.planPayment(5n) })).catch(error => error);
  const first = await approveAndLeave(rig);
  await rig.connect('https://other.example');
  await rig.commands.cancelSigningSession(first);
  expect((await cancelled).message).toMatch(/permission_denied.*cancelled/);
  expect(await rig.pending()).toEqual([]);

  const built = all(view.authorizeAndBuild({ transactionPlan: await rig.planPayment(6n) }));
  const id = await approveAndLeave(rig);
  await rig.commands.answerSigningSession({
    ...id,
    message: await sign((await rig.commands.signingSession(id)).step.request),
  });
  const { transaction } = (await built).at(-1).status.value;
  expect(await rig.onChain()).toEqual([]);
  await all(view.broadcastTransaction({ transaction, awaitDetection: true }));
  expect(await rig.onChain()).toHaveLength(1);
});

it('says why a plan went stale while it waited, and what a Ledger cannot sign before any window opens', async () => {
  const rig = await signingWith('ledger');
  const [{ address }] = TEST_ACCOUNTS;
  const outputs = Array.from({ length: 16 }, () => ({
    address: parseAddress(address),
    value: { amount: { lo: 1n }, assetId: STAKING_TOKEN_ID },
  }));
  expect((await rig.send([{ outputs }]).ended).problem).toMatch('18 steps, and a Ledger signs at most 16');
  expect(rig.user.opened).toBe(0);

  const expiryHeight = rig.devnet.produceBlocks(0) + 200n;
  const { ended } = rig.send([paying(5n, { expiryHeight })]);
  await approveAndLeave(rig);
  rig.devnet.produceBlocks(200);
  await rig.untilSynced(Number(expiryHeight));
  rig.pass(60_000);
  expect((await ended).problem).toContain(`expires at block ${expiryHeight}`);
  expect(await rig.pending()).toMatchObject([{ status: 'not paid', actions: ['retry', 'dismiss'] }]);
});

it('keeps a share in the backup, and a nonce only in memory until its one use', async () => {
  const rig = await onDevnet();
  const member = await another();
  const both = [rig, member];
  for (const { commands } of both) await commands.startKeyGeneration({ threshold: 2, size: 2 });
  for (const round of [0, 1]) {
    const sent = await Promise.all(
      both.map(async ({ commands }) => (await commands.keyGeneration({})).messages[round]),
    );
    for (const [i, { commands }] of both.entries()) await commands.takeKeyMessage({ message: sent[1 - i] });
  }
  const address = parseAddress((await member.commands.keyGeneration({})).address);
  await rig.approveAndSend([
    { outputs: [{ address, value: { amount: { lo: 9_000_000n }, assetId: STAKING_TOKEN_ID } }] },
  ]);
  await rig.commands.addWallet({ isMadeTogether: true });
  const node = { nodeUrl: rig.devnet.url };
  await member.commands.setUp({ isMadeTogether: true, password: PASSWORD, node });
  expect(await member.commands.keyGeneration({})).toBeNull();
  await expect(
    member.commands.revealPhrase({ id: (await until(() => member.state.wallet)).id, password: PASSWORD }),
  ).rejects.toThrow(ViewOnly);

  const writes = [];
  const restored = await another({ beforeWrite: store => void writes.push(store) });
  const backup = JSON.parse(await member.commands.exportBackup({ password: PASSWORD }));
  await restored.commands.setUpFromBackup({ backup, password: PASSWORD, node });
  const height = Number(rig.devnet.produceBlocks(0));
  await Promise.all([
    rig.untilSynced(height),
    restored.untilSynced(height),
    until(async () => (await rig.balance()) === 9_000_000n),
  ]);

  const { ended } = rig.send([paying(5n)]);
  const id = await approveAndLeave(rig);
  const outgoing = async () => ({ message: (await rig.commands.signingSession(id)).step.message });
  const passOn = async () =>
    rig.commands.answerSigningSession({ ...id, message: (await restored.commands.coSigning({})).current.answer });
  async function firstRound() {
    await Promise.all([restored.commands.coSign(await outgoing()), restored.user.approve()]);
    await expect(restored.commands.coSign(await outgoing())).rejects.toThrow('repeated');
    await passOn();
  }
  await firstRound();
  await restored.restart({ everything: true });
  await restored.commands.unlock({ password: PASSWORD });
  await expect(restored.commands.coSign(await outgoing())).rejects.toThrow('start again');

  await rig.commands.restartSigningSession(id);
  await restored.untilSynced(height);
  writes.length = 0;
  await firstRound();
  const kept = async () => JSON.stringify(await restored.stores.session.get(await restored.stores.session.keys()));
  expect(await kept()).toContain('nonces');
  await restored.restart();
  const second = await outgoing();
  await restored.commands.coSign(second);
  expect(await kept()).not.toContain('nonces');
  expect(writes.filter(store => store === 'local' || store === 'secondCopy')).toEqual([]);
  await expect(restored.commands.coSign(second)).rejects.toThrow('never gives two');
  await passOn();
  expect(await ended).toMatchObject({ step: 'done' });
});
