import { defaultGenesis, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { createKit } from '@gloam/devnet/test-support/kit';
import { createNodeClient } from '@gloam/node';
import { tables } from '@gloam/storage';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { expect, it, onTestFinished } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { proveSpend } from './spend-proof.ts';
import { createWallet } from './test-support/wallet.ts';

const UNSPENT = '07'.repeat(32);
const keyOf = nullifier => `sct/nullifier_set/spent_nullifier_lookup/${nullifier}`;
let kit;

/** A wallet that has verified an honest node, and has stopped syncing. Blocks come only when a proof waits for one. */
async function setUp(epochDuration = 10_000) {
  const devnet = await startDevnet({ blockTimeMs: 0, genesis: defaultGenesis({ epochDuration }) });
  const gateway = await startNodeGateway(devnet.url);
  onTestFinished(() => {
    gateway.stop();
    return devnet.stop();
  });
  devnet.produceBlocks(3);
  const wallet = await createWallet(TEST_ACCOUNTS[0].phrase, devnet.chainId);
  wallet.sync(devnet.url);
  await wallet.until(({ state }) => state === 'synced');
  await wallet.stop();

  const node = createNodeClient(devnet.url);
  const options = {
    node: createNodeClient(gateway.url),
    chainId: devnet.chainId,
    database: wallet.database,
    now: Date.now,
    timing: { pollMs: 200 },
    signal: new AbortController().signal,
    untilScanned: async () => Number(devnet.produceBlocks(1)),
  };
  return {
    devnet,
    gateway,
    database: wallet.database,
    prove: (nullifier, changes?) => proveSpend({ ...options, ...changes }, nullifier),
    reply: nullifier => node.state.keyValue({ key: keyOf(nullifier), proof: true }),
    async nullifier() {
      kit ??= await createKit(devnet.url);
      return bytesToHex(kit.payment.body.actions[0].action.value.body.nullifier.inner);
    },
    async pay() {
      const params = kit.payment.toBinary();
      await node.tendermint.broadcastTxSync({ params });
      return { id: bytesToHex(sha256(params)), height: Number(devnet.produceBlocks(1)) };
    },
  };
}

it('proves that a note is unspent, and then which transaction spent it', async () => {
  const { devnet, prove, pay, ...rig } = await setUp();
  const nullifier = await rig.nullifier();
  const height = Number(devnet.produceBlocks(0));
  expect(await prove(nullifier)).toEqual({ height });
  const spend = await pay();
  expect(await prove(nullifier)).toEqual({ height: spend.height, spend });
  expect((await prove(nullifier.toUpperCase())).spend).toEqual(spend);
  expect(await prove(`0x${nullifier}`)).toBeUndefined();
});

it('lets no node hide a spend, or name another transaction', async () => {
  const { devnet, gateway, prove, pay, reply, ...rig } = await setUp();
  const nullifier = await rig.nullifier();
  const earlier = await reply(nullifier);
  const spend = await pay();
  const proveWith = answer => {
    gateway.answers.KeyValue = () => answer;
    return prove(nullifier);
  };

  // An old proof is a true one, of its own height.
  expect(await proveWith(earlier)).toEqual({ height: spend.height - 1 });
  const lies = {
    'no value': async truth => {
      truth.value = undefined;
      return truth;
    },
    'no proof': async truth => {
      truth.proof = undefined;
      return truth;
    },
    "another note's absence": () => reply(UNSPENT),
    async 'another id'(truth) {
      truth.value.value[5] ^= 1;
      truth.proof.proofs[0].proof.value.value = truth.value.value;
      return truth;
    },
  };
  for (const [name, lie] of Object.entries(lies)) {
    expect(await proveWith(await lie(await reply(nullifier))), name).toBeUndefined();
  }
  devnet.produceBlocks(10);
  expect(await proveWith(earlier)).toBeUndefined();
});

it.each(['forged-chain', 'swapped-set', 'few-signatures'])('proves and stores nothing under a %s', async lie => {
  const { devnet, database, prove } = await setUp();
  const trusted = await database.get(tables.trustedSet);
  devnet.lie(lie);
  devnet.produceBlocks(2);
  expect(await prove(UNSPENT)).toBeUndefined();
  expect(await database.get(tables.trustedSet)).toEqual(trusted);
  expect(await database.get(tables.offeredSet)).toBeUndefined();
});

it('follows validators whose powers have changed', async () => {
  const { devnet, prove } = await setUp(10);
  const height = Number(devnet.produceBlocks(31));
  expect(await prove(UNSPENT)).toEqual({ height });
});

it('asks again at once when an epoch ends between a header and the request for its validators', async () => {
  const { devnet, prove } = await setUp(10);
  devnet.produceBlocks(57 - Number(devnet.produceBlocks(0)));
  // Headers 58 and 60 are signed by validators whose powers the node no longer gives.
  expect(await prove(UNSPENT)).toEqual({ height: 61 });
});

it('proves nothing with no trusted validators, with trust that has run out, or for another chain', async () => {
  const { devnet, gateway, prove } = await setUp();
  const { database } = await createWallet(TEST_ACCOUNTS[0].phrase, devnet.chainId);
  expect(await prove(UNSPENT, { database })).toBeUndefined();
  expect(gateway.log).toEqual([]);
  expect(await prove(UNSPENT, { now: () => Date.now() + 6 * 86_400_000 })).toBeUndefined();
  expect(await prove(UNSPENT, { chainId: 'another' })).toBeUndefined();
});

it("proves nothing on a halted chain or a failing node, and throws only the signal's reason", async () => {
  const { gateway, prove } = await setUp();
  expect(await prove(UNSPENT, { untilScanned: undefined })).toBeUndefined();
  const controller = new AbortController();
  gateway.answers.KeyValue = () => controller.abort('closed');
  await expect(prove(UNSPENT, { signal: controller.signal })).rejects.toBe('closed');
  gateway.answers.KeyValue = () => 503;
  expect(await prove(UNSPENT)).toBeUndefined();
});
