// Everything in one history: the chain, the nodes, the user's devices, and what the user has meant and approved.
import { bytesToHex } from '@noble/hashes/utils.js';
import { createTrueChain } from './chain.ts';
import { createDevice } from './device.ts';
import { seedGlobals } from './globals.ts';
import { connectNodes } from './network.ts';
import { createLyingNode } from './node.ts';
import { createRandom } from './random.ts';
import { createOutsideSigner, WALLETS } from './signers.ts';
import { phraseSigner } from './stand-ins/spend-key.ts';
import { pass, resetClock } from './threads.ts';

export const PASSWORD = 'gloam test wallet';
const NODE_URLS = ['https://one.node.invalid', 'https://two.node.invalid'];
const BLOCK_MS = 5000;

export const nameOfPlan = plan => bytesToHex(plan.toBinary());

export async function createWorld({ signer, notes }) {
  resetClock();
  seedGlobals('world');
  const chain = createTrueChain({ notes });

  function onSigned(plan, effectHash) {
    const approvals = world.approvals.filter(({ planName }) => planName === nameOfPlan(plan));
    for (const approval of approvals) approval.effectHash = bytesToHex(effectHash);
    if (approvals.length === 0)
      world.fail('signed unapproved', 'A signer was given a plan that the user has not approved.');
  }

  function onQuestion(node, nullifier) {
    const isOf = ({ nullifiers }) => nullifiers.includes(nullifier);
    if ([...node.given].some(isOf) || world.asked.some(each => each.url === node.url && isOf(each))) return;
    world.fail('nullifier leaked', `${node.url} was asked about a note, and has no transaction that spends it.`);
  }

  const nodes = NODE_URLS.map(url => createLyingNode({ url, chain, random: createRandom(url), onQuestion }));
  connectNodes(new Map(nodes.map(node => [node.url, node])));
  phraseSigner.onSigned = onSigned;

  const world = {
    signer,
    chain,
    nodes,
    answerStep: createOutsideSigner(onSigned),
    devices: [],
    /** The one that the user is at. The others are off. */
    device: undefined,
    /** Each plan that the user has approved. */
    approvals: [],
    /** Each payment that a screen has shown, by its device and its id. */
    payments: new Map(),
    /** When the user first meant each thing. */
    meantAt: new Map(),
    /** The amounts of each list, by its thing. */
    lists: new Map(),
    /** Each form, by its number in the steps. */
    forms: new Map(),
    /** What each page of the wallet's own is sending. */
    tabs: [],
    /** Each site's calls, by the thing that they are for. */
    checkouts: new Map(),
    /** The notes that the user has agreed to ask each node about. */
    asked: [],
    /** How often each kind of event has happened. */
    reached: {},
    log: [],
    /** The first broken rule. */
    failure: undefined,

    fail: (rule, message) => void (world.failure ??= { rule, message }),
    count: event => void (world.reached[event] = (world.reached[event] ?? 0) + 1),
    node: () => nodes.find(({ url }) => url === world.device.nodeUrl),

    async produceBlocks(count) {
      for (let made = 0; made < count; made++) {
        chain.produceBlock();
        for (const node of nodes) node.onBlock();
        await pass(BLOCK_MS);
      }
    },

    /** Turns to a new device, with the wallet restored on it. Says whether that worked. */
    async addDevice(nodeUrl) {
      const device = createDevice({ name: `device ${world.devices.length + 1}`, prover: chain.prover });
      device.wake();
      const request = { ...WALLETS[signer], password: PASSWORD, node: { nodeUrl } };
      const { isSettled, error } = await device.command('setUp', request);
      if (!isSettled || error) {
        device.close();
        return false;
      }
      world.devices.push(Object.assign(device, { nodeUrl, openedAt: chain.height() }));
      world.device = device;
      return true;
    },
  };

  chain.produceBlock();
  chain.produceBlock();
  if (!(await world.addDevice(NODE_URLS[0]))) throw new Error('The wallet could not be set up.');
  await pass(100);
  return world;
}
