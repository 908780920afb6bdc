import { Code } from '@connectrpc/connect';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { parseAddress } from '@gloam/protocol';
import { figuresOf, GM, pay, UM } from '@gloam/protocol/test-support/wallet';
import { CompactBlockRangeRequest } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { PASSWORD, until } from './test-support/node-wallet.ts';
import { all, onDevnet } from './test-support/on-devnet.ts';

it('pays on the devnet for a site, and opens a phrase only to sign', async () => {
  const rig = await onDevnet({ realProofs: true });
  const decrypt = vi.spyOn(crypto.subtle, 'decrypt');
  onTestFinished(() => decrypt.mockRestore());
  const phrasesOpened = () =>
    decrypt.mock.calls.filter(([{ additionalData }]) => Buffer.from(additionalData).includes('vault/phrase')).length;

  const { view } = await rig.connect();
  await rig.commands.touch({});
  await rig.commands.saveContact({ name: 'Shop', address: TEST_ACCOUNTS[1].address });
  const transactionPlan = await rig.plan(
    { outputs: [pay(12_500_000, UM, parseAddress(TEST_ACCOUNTS[1].address))] },
    view,
  );
  const building = all(view.authorizeAndBuild({ transactionPlan }));
  const prompt = await rig.user.next();
  expect([prompt.requester.origin, prompt.summary.recipients]).toMatchObject([
    'https://dapp.example',
    [{ amount: '12.5 UM', name: 'your contact Shop' }],
  ]);
  expect(phrasesOpened()).toBe(0);

  prompt.answer({ decision: 'approve' });
  const { transaction } = (await building).at(-1).status.value;
  expect(phrasesOpened()).toBe(1);
  expect((await all(view.broadcastTransaction({ transaction, awaitDetection: true }))).at(-1).status.case).toBe(
    'confirmed',
  );
  expect(await rig.onChain()).toEqual([transaction]);
  expect(await rig.balance()).toBe(987_500_000n - figuresOf(transactionPlan).fee);
  await rig.untilNonePending();
});

it('lets a signer use the approval window, and drops its signature once the request is cancelled', async () => {
  const signals = [];
  const signers = usual => ({
    ...usual,
    phrase: wallet => ({
      ...usual.phrase(wallet),
      async signPlan(plan, signing) {
        signals.push(signing.signal);
        await signing.window.ask({ kind: 'question', question: { title: 'waits for your device' } });
        return usual.phrase(wallet).signPlan(plan, signing);
      },
    }),
  });
  const rig = await onDevnet({ signers });
  rig.holdProofs();
  const { custody } = await rig.connect();
  const plan = await rig.planPayment(1);
  const caller = new AbortController();

  const cancelled = custody.authorize({ plan }, { signal: caller.signal }).catch(error => error);
  await rig.user.approve();
  const { question, window } = await rig.user.next();
  expect(question.title).toBe('waits for your device');
  caller.abort();
  expect(await cancelled).toMatchObject({ code: Code.Canceled });
  await until(() => window.closed.aborted);
  expect(signals[0].aborted).toBe(true);
  await rig.commands.dismissPayment(await rig.untilStatus('not paid'));

  const signing = custody.authorize({ plan });
  await rig.user.approve();
  await rig.user.approve();
  expect((await signing).data.spendAuths).toHaveLength(1);
  expect(await rig.pending()).toMatchObject([{ status: 'proving', origin: 'https://dapp.example' }]);
});

it('syncs every wallet from one download of each block, and claims for one that is not in use', async () => {
  let gateway;
  const rig = await onDevnet({ liquidity: true, through: async url => (gateway = await startNodeGateway(url)).url });
  onTestFinished(gateway.stop);
  const { id } = rig.state.wallet;
  const swap = { swaps: [{ value: pay(10_000_000).value, targetAsset: GM }] };
  const held = gateway.withhold();
  rig.send([swap]);
  await rig.user.approve();
  await until(() => held.kept.length);
  for (const { phrase } of TEST_ACCOUNTS.slice(1, 3)) await rig.commands.addWallet({ phrase });
  await until(() => rig.state.wallets.length === 3);
  await rig.untilSynced();

  await rig.restart({ everything: true });
  const tip = rig.devnet.produceBlocks(50);
  gateway.log.length = 0;
  held.stop();
  await rig.commands.unlock({ password: PASSWORD });
  await rig.commands.lock({});
  await until(async () => (await rig.onChain()).length === 2);
  const ranges = gateway.log.flatMap(({ name, bytes }) =>
    name === 'CompactBlockRange' ? CompactBlockRangeRequest.fromBinary(bytes) : [],
  );
  expect(ranges.map(({ keepAlive }) => keepAlive)).toEqual([false, true]);
  expect([
    ranges[0].startHeight > 1n,
    ranges[0].endHeight >= tip - 1n,
    ranges[1].startHeight - ranges[0].endHeight,
  ]).toEqual([true, true, 1n]);

  await rig.commands.unlock({ password: PASSWORD });
  await rig.commands.switchWallet({ id });
  await until(async () => (await rig.balance(GM)) > 500_000_000n);
});

it('plans a refused claim again, and says why it failed meanwhile', async () => {
  let gateway;
  const rig = await onDevnet({ liquidity: true, through: async url => (gateway = await startNodeGateway(url)).url });
  onTestFinished(gateway.stop);
  const holding = gateway.withhold();
  rig.send([{ swaps: [{ value: pay(10_000_000).value, targetAsset: GM }] }]);
  await rig.user.approve();
  const [swap] = await until(() => holding.kept.length && holding.kept);
  const release = rig.holdProofs();
  await rig.node.tendermint.broadcastTxSync(swap);
  await until(async () => (await rig.pending()).some(({ kind }) => kind === 'claim'));
  const refusing = gateway.withhold({ code: 1n, log: 'not today' });
  release();

  expect(await rig.untilStatus('in doubt')).toMatchObject({
    kind: 'claim',
    actions: ['retry'],
    problem: 'The node refused the transaction: not today',
  });
  refusing.stop();
  rig.pass(15_000);
  await until(async () => (await rig.balance(GM)) > 500_000_000n);
  expect(refusing.kept).toHaveLength(1);
  expect(Buffer.from((await rig.onChain())[1].toBinary()).equals(refusing.kept[0].params)).toBe(false);
  await rig.untilNonePending();
});
