import { defaultGenesis, startDevnet } from '@gloam/devnet';
import { afterAll, expect, it } from 'vitest';
import { betterNode } from './better-node.ts';

async function nodeAt(height, chainId = 'ours') {
  const node = await startDevnet({ genesis: defaultGenesis({ chainId }), blockTimeMs: 0 });
  node.produceBlocks(height - 1);
  afterAll(node.stop);
  return node.url;
}

const [behind, level, ahead, foreign] = await Promise.all([nodeAt(2), nodeAt(5), nodeAt(8), nodeAt(8, 'theirs')]);
const IN_USE = 'the node in use, which is not asked';
const choose = (state, nodeUrls) =>
  betterNode({ chainId: 'ours', nodeUrl: IN_USE, nodes: nodeUrls.map(url => ({ url })) }, { state, height: 5, tip: 5 });

it('passes over a node on another chain, and one that is behind the wallet', async () => {
  expect(await choose('node_unreachable', [IN_USE, foreign, behind, level, ahead])).toBe(level);
  expect(await choose('node_unreachable', [IN_USE, foreign, behind])).toBeUndefined();
});

it('leaves a stale node only for one with later blocks, so it stays put on a halted chain', async () => {
  expect(await choose('node_stale', [IN_USE, level, ahead])).toBe(ahead);
  expect(await choose('node_stale', [IN_USE, level])).toBeUndefined();
});

it('tries every later spare before it comes back to the first node', async () => {
  expect(await choose('bad_blocks', [ahead, IN_USE, level])).toBe(level);
  expect(await choose('bad_blocks', [ahead, IN_USE, behind])).toBe(ahead);
});
