import { Code, createClient } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import { assetIdOf, decryptNote, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { appHashOfProof, decodeFrontier, fromAmount, rootOf } from '@gloam/protocol';
import { bytesToHex } from '@noble/hashes/utils.js';
import { AuctionService, SimulationService } from '@penumbra-zone/protobuf';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { TEST_ACCOUNTS } from './accounts.ts';
import { startDevnet } from './server.ts';
import { clientsOf, collect } from './test-support/clients.ts';

const FAR = 1_000_000n;
const [{ address, phrase }] = TEST_ACCOUNTS;

async function start(blockTimeMs) {
  const devnet = await startDevnet({ blockTimeMs });
  return { ...devnet, ...clientsOf(devnet.url) };
}

const notesIn = async ({ statePayloads }) => {
  const key = parseViewingKey(await fullViewingKeyOf(phrase));
  return statePayloads
    .map(({ statePayload }) => decryptNote(key, statePayload.value.note).value)
    .map(value => [value.assetId.inner, fromAmount(value.amount)]);
};

let node;

beforeAll(async () => {
  node = await start(0);
  node.produceBlocks(40);
});

afterAll(() => node.stop());

const range = async request => (await collect(node.blocks.compactBlockRange(request))).map(reply => reply.compactBlock);
const tip = () => node.produceBlocks(0);

describe('compact blocks', () => {
  it('announce the parameters at genesis, and end an epoch every twenty blocks', async () => {
    const blocks = await range({});
    expect(blocks).toHaveLength(Number(tip()) + 1);
    expect(blocks[0]).toMatchObject({
      appParametersUpdated: true,
      gasPrices: { verificationPrice: 142n },
      altGasPrices: [{ assetId: { inner: assetIdOf('ugm') } }],
    });
    expect(blocks[1].toJson()).toEqual({ height: '1' });
    expect(blocks.filter(block => block.epochRoot).map(block => [block.height, block.epochIndex])).toEqual([
      [19n, 0n],
      [39n, 1n],
    ]);
    expect((await node.sct.epochByHeight({ height: 20n })).epoch).toMatchObject({ index: 1n, startHeight: 20n });
  });

  it('come as a range, which stops at its end or at the tip', async () => {
    expect((await range({ startHeight: 3n, endHeight: 5n })).map(block => block.height)).toEqual([3n, 4n, 5n]);
    expect((await range({ startHeight: tip(), endHeight: FAR })).map(block => block.height)).toEqual([tip()]);
  });

  it('keep coming on a stream that is kept alive', async () => {
    const first = tip();
    const heights = [];
    for await (const { compactBlock } of node.blocks.compactBlockRange({ startHeight: first, keepAlive: true })) {
      if (heights.push(compactBlock.height) === 3) break;
      node.produceBlocks();
    }
    expect(heights).toEqual([first, first + 1n, first + 2n]);
  });

  it('end cleanly with nothing when asked for from beyond the next block', async () => {
    expect(await range({ startHeight: tip() + 2n, keepAlive: true })).toEqual([]);
  });
});

describe('as on a real node', () => {
  it('a height beyond the tip has no transactions and no anchor, without an error', async () => {
    expect((await node.app.transactionsByHeight({ blockHeight: FAR })).transactions).toEqual([]);
    expect((await node.sct.anchorByHeight({ height: FAR })).anchor).toBeUndefined();
  });

  it("the frontier has the tip's anchor, and fails with a proof", async () => {
    const { height, anchor, compactFrontier } = await node.sct.sctFrontier({});
    expect([height, rootOf(decodeFrontier(compactFrontier))]).toEqual([tip(), anchor.inner]);
    await expect(node.sct.sctFrontier({ withProof: true })).rejects.toMatchObject({ code: Code.Internal });
  });

  it('the status gives its hashes as upper-case hex text', async () => {
    const { syncInfo } = await node.tendermint.getStatus({});
    const { block } = await node.tendermint.getBlockByHeight({ height: tip() });
    expect(new TextDecoder().decode(syncInfo.latestAppHash)).toBe(bytesToHex(block.header.appHash).toUpperCase());
  });

  it('a known asset has units but no symbol, and an unknown one gives an empty reply', async () => {
    const metadata = async altBaseDenom =>
      (await node.shieldedPool.assetMetadataById({ assetId: { altBaseDenom } })).denomMetadata;
    expect(await metadata('wtest_usd')).toMatchObject({
      display: 'test_usd',
      symbol: '',
      denomUnits: [{ exponent: 18 }, { exponent: 0 }],
    });
    expect(await metadata('unheard')).toBeUndefined();
  });

  it('asking for several assets at once, or for a negative height, drops the connection', async () => {
    await expect(collect(node.shieldedPool.assetMetadataByIds({}))).rejects.toThrow(/fetch failed/);
    await expect(node.tendermint.getBlockByHeight({ height: -1n })).rejects.toThrow(/fetch failed/);
  });

  it('a request above 4 MiB is out of range', async () => {
    await expect(node.tendermint.broadcastTxSync({ params: new Uint8Array(5_000_000) })).rejects.toMatchObject({
      code: Code.OutOfRange,
      rawMessage: expect.stringContaining('found 5000005 bytes'),
    });
  });

  it("the validator's exchange rate grows with each epoch", async () => {
    const [{ validatorInfo }] = await collect(node.stake.validatorInfo({}));
    expect(fromAmount(validatorInfo.rateData.validatorExchangeRate)).toBeGreaterThan(10n ** 8n);
  });
});

describe('the server', () => {
  it('names a method that it leaves out', async () => {
    await expect(createClient(AuctionService, node.transport).auctionStateById({})).rejects.toMatchObject({
      code: Code.Unimplemented,
      rawMessage: expect.stringContaining('AuctionStateById'),
    });
  });

  it('lets any page call it', async () => {
    const { headers } = await fetch(`${node.url}/faucet`, { method: 'OPTIONS' });
    expect([headers.get('access-control-allow-origin'), headers.get('access-control-allow-headers')]).toEqual([
      '*',
      '*',
    ]);
  });

  it('says when its port is in use', async () => {
    const { port } = new URL(node.url);
    await expect(startDevnet({ port: Number(port) })).rejects.toThrow(`Port ${port} is in use`);
  });

  it('stops with a stream open, and can be stopped twice', async () => {
    const other = await start(0);
    const stream = other.blocks.compactBlockRange({ startHeight: 1n, keepAlive: true })[Symbol.asyncIterator]();
    await stream.next();
    await other.stop();
    await other.stop();
    await expect(stream.next()).rejects.toThrow('terminated');
  });
});

describe('what the node says of an anchor', () => {
  const key = 'sct/tree/anchor_by_height/7';

  async function ask(lie) {
    node.lie(lie);
    onTestFinished(() => node.lie());
    const { value, proof } = await node.storage.keyValue({ key, proof: true });
    const { anchor } = await node.sct.anchorByHeight({ height: 7n });
    expect(MerkleRoot.fromBinary(value.value)).toEqual(anchor);
    const { block } = await node.tendermint.getBlockByHeight({ height: node.produceBlocks() });
    return { anchor, proved: bytesToHex(appHashOfProof(proof, key, value.value)) === bytesToHex(block.header.appHash) };
  }

  it("is proved under the next header's app hash", async () => {
    expect((await ask()).proved).toBe(true);
  });

  it('is false and unproved while it lies about anchors, and true again afterwards', async () => {
    const honest = await ask();
    const lying = await ask('anchor');
    const repentant = await ask();
    expect(lying.anchor).not.toEqual(honest.anchor);
    expect([lying.proved, repentant]).toEqual([false, honest]);
  });

  it('is true but unproved while it lies about proofs', async () => {
    const { anchor } = await ask();
    expect(await ask('proof')).toEqual({ anchor, proved: false });
  });

  it('stays true while it forges a note in each compact block', async () => {
    expect(await ask()).toEqual(await ask('compact-block'));
    const [block] = await range({ startHeight: 7n, endHeight: 7n });
    expect(await notesIn(block)).toEqual([[assetIdOf('upenumbra'), 1_000_000n]]);
  });
});

it('has a market between every two test assets only when asked', async () => {
  const assets = ['upenumbra', 'ugm', 'ugn', 'wtest_usd'].map(denom => ({ inner: assetIdOf(denom) }));
  for (const liquidity of [undefined, true]) {
    const { url, stop } = await startDevnet({ liquidity, blockTimeMs: 0 });
    onTestFinished(stop);
    const simulation = createClient(SimulationService, createGrpcWebTransport({ baseUrl: url }));
    for (const assetId of assets) {
      const amount = { lo: assetId === assets[3] ? 10n ** 18n : 10n ** 6n };
      for (const output of assets.filter(other => other !== assetId)) {
        const bought = await simulation.simulateTrade({ input: { amount, assetId }, output }).then(
          reply => reply.output.output.amount.lo,
          () => 0n,
        );
        expect(bought > 0n).toBe(Boolean(liquidity));
      }
    }
  }
});

describe('the faucet', () => {
  let ticking;
  beforeAll(async () => void (ticking = await start(100)));
  afterAll(() => ticking.stop());

  async function post(body) {
    const response = await fetch(`${ticking.url}/faucet`, {
      method: 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  }

  it.each([
    ['100 UM by default', { address }, 'upenumbra', 100_000_000n],
    ['100 of another asset by default', { address, denom: 'wtest_usd' }, 'wtest_usd', 10n ** 20n],
    ['an amount above 2⁶⁴', { address, amount: String(1n << 80n), denom: 'ugn' }, 'ugn', 1n << 80n],
    ['an address as it was pasted', { address: ` ${address.toUpperCase()}\n`, amount: 5 }, 'upenumbra', 5n],
  ])('pays %s, and answers with the block that holds it', async (_, request, denom, amount) => {
    const reply = await post(request);
    expect(reply).toMatchObject({ status: 200, denom, amount: String(amount) });
    const { compactBlock } = await ticking.blocks.compactBlock({ height: BigInt(reply.height) });
    expect(await notesIn(compactBlock)).toEqual([[assetIdOf(denom), amount]]);
  });

  it.each([
    ['text that is not JSON', 'address=1', /must be a JSON object/],
    ['no address', {}, /address is missing/],
    ['a mistyped address', { address: `${address.slice(0, -2)}qq` }, /typo/],
    ['a misspelt field', { address, ammount: '1' }, /not "ammount"/],
    ['a fraction', { address, amount: '1.5' }, /whole number of base units/],
    ['a number that JSON cannot hold exactly', { address, amount: 1e21 }, /in a string/],
    ['zero', { address, amount: '0' }, /from 1 to/],
    ['more than 128 bits', { address, amount: String(1n << 128n) }, /from 1 to/],
    ['an unknown asset', { address, denom: 'UM' }, /no asset "UM".*upenumbra/],
    ['a display unit', { address, denom: 'penumbra' }, /ask for upenumbra/],
    ['a long body', ' '.repeat(100_000), /over the limit/],
  ])('refuses %s', async (_, request, error) => {
    expect(await post(request)).toEqual({ status: 400, error: expect.stringMatching(error) });
  });
});
