// Sync against nodes that invent a chain, and against honest ones that it cannot link.
import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { tables } from '@gloam/storage';
import { GetBlockByHeightRequest } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { acceptValidators } from './choices.ts';
import { createWallet } from './test-support/wallet.ts';

const [{ phrase, address }] = TEST_ACCOUNTS;
const timing = { pollMs: 200 };
const isVerified = ({ state, isVerified }) => state === 'synced' && isVerified;
const inState = wanted => status => status.state === wanted;

async function startNode(lie?, epochDuration = 10_000) {
  const devnet = await startDevnet({ blockTimeMs: 100, genesis: defaultGenesis({ epochDuration }) });
  onTestFinished(devnet.stop);
  devnet.produceBlocks(3);
  devnet.lie(lie);
  return devnet;
}

/** A wallet that has verified an honest node. */
async function setUp(epochDuration?) {
  const devnet = await startNode(undefined, epochDuration);
  const wallet = await createWallet(phrase, devnet.chainId);
  wallet.sync(devnet.url, { timing });
  await wallet.until(isVerified);
  const again = async (url, options?) => {
    await wallet.stop();
    wallet.sync(url, { timing, ...options });
  };
  return { devnet, wallet, again, notes: () => wallet.database.all(tables.notes) };
}

it('follows powers that change with every epoch', async () => {
  const { wallet } = await setUp(5);
  const powers = new Set();
  await expect
    .poll(async () => powers.add((await wallet.database.get(tables.trustedSet)).voters[0][1]).size, { timeout: 90_000 })
    .toBeGreaterThan(2);
  expect(wallet.statuses.filter(({ state }) => !['connecting', 'syncing', 'synced'].includes(state))).toEqual([]);
});

it.each([
  ['forged-chain', 'unlinked'],
  ['swapped-set', 'unlinked'],
  ['few-signatures', 'bad_signatures'],
])('stops at a %s as %s, takes nothing from it, and goes on when the node is honest', async (lie, state) => {
  const { devnet, wallet, notes } = await setUp();
  const before = await notes();
  devnet.lie(lie);
  await wallet.until(inState(state));
  expect(await notes()).toEqual(before);

  // A rescan does not make it forget whom it trusts.
  await wallet.stop();
  await wallet.database.forgetChain();
  wallet.sync(devnet.url, { timing });
  await wallet.until(inState(state));
  expect(await notes()).toEqual([]);
  devnet.lie();
  await wallet.until(isVerified);
  expect(await notes()).toHaveLength(before.length);
});

it('trusts a first node unless a spare shows another chain, and a forged one then gets no block scanned', async () => {
  const forger = await startNode('forged-chain');
  const honest = await startNode();
  // It is further on than any honest node, so no header can be compared.
  forger.produceBlocks(100);
  const alone = await createWallet(phrase, forger.chainId);
  const careful = await createWallet(phrase, forger.chainId);
  alone.sync(forger.url, { timing });
  careful.sync(forger.url, { timing, spares: [honest.url] });
  await alone.until(isVerified);
  expect((await careful.until(inState('nodes_disagree'))).message).toContain('one of them is false');
  expect([await careful.database.all(tables.notes), await careful.database.get(tables.trustedSet)]).toEqual([
    [],
    undefined,
  ]);
});

it('raises an alarm at a false spare, and is not stopped by it or by a dead one', async () => {
  const { devnet, wallet, again } = await setUp();
  const forger = await startNode('forged-chain');
  forger.produceBlocks(200);
  await again(devnet.url, { spares: ['http://127.0.0.1:1', forger.url] });
  expect((await wallet.until(isVerified)).alarm).toContain('show different chains');
});

it("goes on after a long absence on a second node's word, and not by itself", async () => {
  const { devnet, wallet, again } = await setUp();
  const now = () => Date.now() + 6 * 86_400_000;
  await again(devnet.url, { now });
  expect((await wallet.until(inState('unlinked'))).message).toMatch(
    /cannot link this node's block \d+ to block \d+.*over 5 days ago/,
  );

  const spare = await startNodeGateway(devnet.url);
  onTestFinished(spare.stop);
  await again(devnet.url, { now, spares: [spare.url] });
  await wallet.until(isVerified);
  expect(spare.log.map(({ name }) => name)).toEqual(['GetBlockByHeight']);
});

it("goes on after a restart with other validators once the user consents, even with the chain's earlier blocks gone", async () => {
  const { devnet, wallet, again, notes } = await setUp();
  const before = await notes();
  const gateway = await startNodeGateway(devnet.url);
  onTestFinished(gateway.stop);
  await wallet.stop();
  const restart = devnet.produceBlocks(2);
  devnet.lie('swapped-set');
  gateway.answers.GetBlockByHeight = bytes => GetBlockByHeightRequest.fromBinary(bytes).height < restart && 404;
  await again(gateway.url);
  const { offeredSet, message } = await wallet.until(inState('unlinked'));
  expect(message).toContain('when the chain restarts');

  await wallet.stop();
  await expect(acceptValidators([wallet.database], 'another set', Date.now())).rejects.toThrow('changed again');
  await acceptValidators([wallet.database], (await wallet.database.get(tables.offeredSet)).id, Date.now());
  await again(gateway.url);
  await wallet.until(isVerified);
  expect([offeredSet.length, await notes()]).toEqual([64, before]);
});

it('calls a balance verified only once a proof covers it, and unverified if the node gives none', async () => {
  const { devnet, wallet, again } = await setUp();
  const { height } = await (
    await fetch(`${devnet.url}/faucet`, { method: 'POST', body: JSON.stringify({ address }) })
  ).json();
  await wallet.until(status => status.height >= height && isVerified(status));
  expect(wallet.statuses.find(status => status.height >= height).isVerified).toBe(false);
  expect(
    wallet.statuses.filter(status => status.height >= height && status.isVerified && status.provenHeight < height),
  ).toEqual([]);

  for (const method of ['KeyValue', 'GetBlockByHeight']) {
    await wallet.stop();
    const fault = devnet.fail('missing-method', { method });
    devnet.produceBlocks(2);
    await again(devnet.url);
    const status = await wallet.until(({ state, rootCheck }) => state === 'synced' && rootCheck === 'unproven');
    expect(status).toMatchObject({ isVerified: false, message: expect.stringContaining('unverified') });
    fault.off();
  }
});
