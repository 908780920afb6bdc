// Two wallets with the same first block send the node the same requests.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { HISTORY_TIP as TIP } from '@gloam/devnet/test-support/history';
import { timeAt } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { expect, it, vi } from 'vitest';
import { frame, trailer } from '../../../test-support/grpc-web.ts';
import { chooseHistory } from './choices.ts';
import { chainOf, loadRecording } from './test-support/faulty-node.ts';
import { createWallet, startFaultyNode } from './test-support/wallet.ts';

const recording = await loadRecording();
const honest = chainOf(recording.blocks);
const PHRASES = { rich: TEST_ACCOUNTS[0].phrase, empty: `${'abandon '.repeat(11)}about` };
const BUSY = recording.blocks.flatMap(({ height, nullifiers }) => (nullifiers.length > 0 ? Number(height) : []));
/** Nothing that goes by the clock falls due within a test. */
const STILL = { pollMs: 600_000, proofMs: 600_000, stallMs: 600_000 };
const BY_THE_CLOCK = ['GetStatus', 'KeyValue', 'GetBlockByHeight'];

const setUp = async (who, chain = honest, tip = TIP) => [
  await createWallet(PHRASES[who], recording.parameters.chainId),
  await startFaultyNode(recording, chain, tip),
];
const heightsAsked = (node, method = 'TransactionsByHeight') =>
  node.requests.flatMap(({ name, request }) => (name === method ? Number(request.blockHeight ?? request.height) : []));
const ascending = heights => heights.toSorted((a, b) => a - b);

async function untilQuiet(node) {
  for (let count; count !== node.requests.length; await new Promise(resolve => setTimeout(resolve, 400)))
    count = node.requests.length;
}

/** What each of the two wallets asks during `play`. Requests that travel side by side have no order, so it is sorted. */
function logsOf(play, chain?, tip?) {
  return Promise.all(
    Object.keys(PHRASES).map(async who => {
      const [wallet, node] = await setUp(who, chain, tip);
      await play(wallet, node);
      await untilQuiet(node);
      return {
        wallet,
        node,
        log: node.requests.map(({ name, request }) => `${name} ${request.toJsonString()}`).sort(),
      };
    }),
  );
}

it('asks the same in a restore and then block by block, and each keeps only its own', async () => {
  const [rich, empty] = await logsOf(
    async (wallet, node) => {
      wallet.sync(node.url, { timing: STILL });
      for (const height of [200, ...BUSY.filter(height => height > 200), TIP]) {
        node.advance(height);
        await wallet.reach(height);
        await untilQuiet(node);
      }
    },
    honest,
    200,
  );
  expect(rich.log).toEqual(empty.log);
  expect(ascending(heightsAsked(empty.node))).toEqual(BUSY);
  expect(
    [await rich.wallet.database.all(tables.transactions), await empty.wallet.database.all(tables.transactions)].map(
      ({ length }) => length,
    ),
  ).toEqual([BUSY.length, 0]);

  const samplesOf = async ({ wallet }) => (await wallet.database.all(tables.blockTimes)).flatMap(({ items }) => items);
  const samples = await samplesOf(rich);
  expect(BUSY.map(height => timeAt(samples, height))).toEqual(
    BUSY.map(height => ({ time: rich.node.timeOf(height), isEstimate: height < 200 })),
  );
  expect((await samplesOf(empty)).filter(([height]) => height > 200)).toHaveLength(1);
});

it("gives no sign when the node leaves out a transaction of the wallet's, or the outcome of its swap", async () => {
  const blocks = honest.blocks.map(block => Object.assign(block.clone(), { swapOutputs: [] }));
  const [rich, empty] = await logsOf(
    async (wallet, node) => {
      // Each block gets another block's transaction in place of its own.
      node.faults.TransactionsByHeight = (_frames, response, { blockHeight }) => {
        const other = recording.transactions[BUSY[Number(blockHeight) === BUSY[0] ? 1 : 0]];
        return response.end(Buffer.concat([frame(0, other.toBinary()), trailer()]));
      };
      wallet.sync(node.url, { timing: { pollMs: 100 } });
      await wallet.until(({ state, unfetchedBlocks }) => state === 'synced' && unfetchedBlocks === 0);
      await new Promise(resolve => setTimeout(resolve, 1000));
      await wallet.stop();
    },
    { ...honest, blocks },
  );
  const unclocked = ({ log }) => [
    ...new Set(log.filter(line => ![...BY_THE_CLOCK, 'AppParameters'].includes(line.split(' ')[0]))),
  ];
  expect(unclocked(rich)).toEqual(unclocked(empty));
  expect(
    [rich, empty].map(({ node }) => [node.count('CompactBlockRange'), node.count('TransactionsByHeight')]),
  ).toEqual(Array(2).fill([2, BUSY.length]));
  expect(rich.wallet.statuses.at(-1)).toMatchObject({ state: 'synced', needsHistoryChoice: true });
});

it('starts a new wallet from the frontier or from genesis by what anyone can see', async () => {
  const logs = await logsOf(async (wallet, node) => {
    wallet.sync(node.url, { start: 'frontier', birthday: 600, timing: STILL });
    await wallet.reach(TIP);
  });
  expect(logs[0].log).toEqual(logs[1].log);
  expect(await logs[0].wallet.database.all(tables.transactions)).toHaveLength(1);
});

async function restoredWithoutHistory() {
  const blocks = honest.blocks.map(block => block.clone());
  // Strangers' blocks, for which this node has a transaction too.
  const strangers = [600, 601, 602, 603, 699];
  for (const height of strangers) blocks[height].nullifiers = [new Nullifier({ inner: new Uint8Array(32) })];
  const transactions = recording.transactions.map((reply, height) =>
    strangers.includes(height) ? recording.transactions[BUSY[0]] : reply,
  );
  const wallet = await createWallet(PHRASES.rich, recording.parameters.chainId);
  const node = await startFaultyNode({ ...recording, transactions }, { ...honest, blocks }, 690);
  const sync = () => wallet.sync(node.url, { timing: { fewBlocks: 8 } });
  sync();
  expect(await wallet.until(({ state }) => state === 'synced')).toMatchObject({
    missingTransactions: BUSY.length,
    unfetchedBlocks: BUSY.length + 4,
    needsHistoryChoice: true,
  });
  await vi.waitUntil(() => node.count('TimestampByHeight') > 3);
  expect(heightsAsked(node)).toEqual([]);

  // A short absence after that is made up for unasked.
  await wallet.stop();
  node.advance(TIP);
  sync();
  await vi.waitUntil(() => heightsAsked(node).length > 0, 10_000);
  await wallet.until(({ height }) => height === TIP);
  await wallet.stop();
  expect(heightsAsked(node)).toEqual([699]);
  node.requests.length = 0;
  return { wallet, node, sync };
}

it('lets a long history wait for a choice, and then fetches all of it, through a restart and past its own last block', async () => {
  const { wallet, node, sync } = await restoredWithoutHistory();
  await chooseHistory(wallet.database, 'all');
  node.faults.TransactionsByHeight = (_frames, response, { blockHeight }) =>
    blockHeight < 300n && response.writeHead(502).end();
  sync();
  await wallet.until(
    ({ unfetchedBlocks, needsHistoryChoice }) =>
      unfetchedBlocks === BUSY.filter(height => height < 300).length && !needsHistoryChoice,
  );
  await wallet.stop();
  expect(heightsAsked(node)).toEqual(expect.arrayContaining([600, 601, 602, 603]));

  node.faults = {};
  node.requests.length = 0;
  sync();
  await wallet.until(({ unfetchedBlocks, missingTransactions }) => unfetchedBlocks === 0 && missingTransactions === 0);
  expect(ascending(heightsAsked(node))).toEqual(BUSY.filter(height => height < 300));
});

it("fetches only the wallet's own blocks if the user chooses that", async () => {
  const { wallet, node, sync } = await restoredWithoutHistory();
  await chooseHistory(wallet.database, 'own');
  sync();
  await wallet.reach(TIP);
  expect(ascending(heightsAsked(node))).toEqual(BUSY);
});

it('gives a time within a minute to every entry of a database that has none, across a halt', async () => {
  const [wallet, node] = await setUp('rich');
  node.timeOf = height => 5000 * height + (height > 205 ? 3 * 86_400_000 : 0) + (height > 451 ? 90_000 : 0);
  node.faults.TimestampByHeight = (_frames, response) => response.end(trailer(12));
  wallet.sync(node.url);
  await wallet.reach(TIP);
  await wallet.stop();
  expect(await wallet.database.all(tables.blockTimes)).toEqual([]);

  node.faults = {};
  wallet.sync(node.url);
  async function errors() {
    const samples = (await wallet.database.all(tables.blockTimes)).flatMap(({ items }) => items);
    return [0, ...BUSY].filter(height => !(Math.abs(timeAt(samples, height)?.time - node.timeOf(height)) <= 60_000));
  }
  await expect.poll(errors, { timeout: 20_000 }).toEqual([]);
  expect(heightsAsked(node, 'TimestampByHeight').length).toBeLessThan(100);
});

it('makes at most 20 requests a minute at rest', async ({ annotate }) => {
  // Five seconds a block, with every clock twenty times as fast. The count is by blocks, so a busy machine does not raise it.
  const [wallet, node] = await setUp('rich', honest, 530);
  wallet.sync(node.url, { timing: { pollMs: 250, proofMs: 3000, stallMs: 15_000 } });
  node.run(250);
  await wallet.until(({ rootCheck, missingTransactions }) => rootCheck === 'proven' && missingTransactions === 0);
  await wallet.until(({ height }) => height >= 545);
  const first = node.tip;
  const before = node.requests.length;
  await wallet.until(({ height }) => height >= first + 36);
  const perMinute = (12 * (node.requests.length - before)) / (node.tip - first);
  await annotate(`${perMinute.toFixed(1)} requests a minute`);
  expect(perMinute).toBeLessThanOrEqual(20);
  expect(wallet.statuses.at(-1).provenHeight).toBeGreaterThan(first + 12);
});
