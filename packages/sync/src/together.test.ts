// Several wallets on one download.
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { HISTORY_TIP as TIP } from '@gloam/devnet/test-support/history';
import { CompactBlock } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { expect, it } from 'vitest';
import { chainOf, loadRecording } from './test-support/faulty-node.ts';
import { createWallet, startFaultyNode } from './test-support/wallet.ts';

const recording = await loadRecording();
const chain = chainOf(recording.blocks);
const walletsOf = (...numbers) =>
  Promise.all(numbers.map(n => createWallet(TEST_ACCOUNTS[n].phrase, recording.parameters.chainId)));
const rangesAsked = ({ requests }) =>
  requests.flatMap(({ name, request }) =>
    name === 'CompactBlockRange' && !request.keepAlive ? [[request.startHeight, request.endHeight]] : [],
  );

async function syncAlone(wallet, tip, served = chain) {
  const node = await startFaultyNode(recording, served, tip);
  wallet.sync(node.url);
  await wallet.reach(tip);
  await wallet.stop();
  return node;
}

it('gives wallets at different heights what each would find alone, from the blocks that one would ask for', async () => {
  const together = await walletsOf(0, 1, 2);
  const alone = await walletsOf(0, 1, 2);
  await syncAlone(together[0], 333);
  await syncAlone(together[2], 99);
  const node = await startFaultyNode(recording, chain);
  together[0].sync(node.url, { others: together.slice(1).map(wallet => wallet.toSync()) });
  for (const wallet of together) await wallet.reach(TIP);
  await together[0].stop();

  for (const [at, twin] of alone.entries()) {
    expect(rangesAsked(await syncAlone(twin, TIP))).toEqual(rangesAsked(node));
    expect(await together[at].contents()).toEqual(await twin.contents());
  }
});

it('does not make a wallet at the tip wait for one that is a day behind', async () => {
  const tip = 22_000;
  const empty = Array.from(
    { length: tip },
    (_, at) => new CompactBlock({ ...recording.blocks[2], height: BigInt(at + 1) }),
  );
  const long = chainOf([recording.blocks[0], ...empty]);
  const [current, restored] = await walletsOf(0, 1);
  await syncAlone(current, tip - 1, long);

  const node = await startFaultyNode(recording, long, tip);
  node.faults.CompactBlockRange = (_frames, _response, { startHeight }) => startHeight === 0n;
  current.sync(node.url, { others: [restored.toSync()], timing: { stallMs: 1000 } });
  await current.until(({ state, height }) => state === 'synced' && height === tip);
  expect(restored.statuses.filter(({ state }) => state === 'synced')).toEqual([]);
  node.faults = {};
  await restored.reach(tip);
});
