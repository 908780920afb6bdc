// The two nodes hold different sets of keys and run on different clocks, so their app hashes and headers differ. What
// must agree is the value under each key that the devnet holds, the form of each reply, and how replies fit together.
import { appHashOfProof, headerHash } from '@gloam/protocol';
import { defaultGenesis } from '@gloam/devnet';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startPair } from './test-support/pair.ts';

const ANCHOR_KEY = 'sct/tree/anchor_by_height/3';
const ABSENT_KEY = 'sct/tree/anchor_by_height/1000000';

let pair;

beforeAll(async () => {
  pair = await startPair(defaultGenesis({ epochDuration: 8 }));
  await pair.reach(20n);
});

afterAll(() => pair?.stop());

const bytesOf = base64 => Buffer.from(base64 ?? '', 'base64');
const hexOf = bytes => Buffer.from(bytes).toString('hex');

describe('the state', () => {
  it('holds under every key of the devnet what the real node holds', async () => {
    let compared = 0;
    for (const prefix of 'abcdefghijklmnopqrstuvwxyz') {
      const { real, devnet } = await pair.ask(({ storage }) => storage.prefixValue({ prefix }));
      const values = new Map(real.map(({ key, value }) => [key, value]));
      expect(devnet.map(({ key }) => ({ key, value: values.has(key) ? values.get(key) : 'no such key' }))).toEqual(
        devnet,
      );
      compared += devnet.length;
    }
    expect(compared).toBeGreaterThan(80);
  });

  it.each(
    Object.entries({
      'a key': ({ storage }) => storage.keyValue({ key: ANCHOR_KEY }),
      'a key with an empty value': ({ storage }) => storage.keyValue({ key: 'auction/parameters' }),
      'an absent key': ({ storage }) => storage.keyValue({ key: ABSENT_KEY }),
      'an empty key': ({ storage }) => storage.keyValue({}),
      'the clue precision': ({ storage }) => storage.keyValue({ key: 'shielded_pool/fmd_parameters/current' }),
      'a prefix': ({ storage }) => storage.prefixValue({ prefix: 'sct/tree/anchor_by_height/' }),
      'a prefix of nothing': ({ storage }) => storage.prefixValue({ prefix: 'nothing/' }),
      'an empty prefix': ({ storage }) => storage.prefixValue({}),
    }),
  )('gives the same reply for %s', async (_, call) => {
    await pair.expectSame(call);
  });
});

describe('a key-value proof', () => {
  const DOMAIN = 'JMT::IntrnalNode';

  /** A step holds a sibling's hash on one side or the other, and the depth depends on the other keys. */
  const stepForm = ({ prefix, suffix, ...rest }) => ({
    ...rest,
    domain: bytesOf(prefix).subarray(0, DOMAIN.length).toString(),
    sides: [bytesOf(prefix).length - DOMAIN.length, bytesOf(suffix).length].sort(),
  });
  const pathForm = path => [...new Set(path.map(step => JSON.stringify(stepForm(step))))];

  it('of a value has the same form', async () => {
    const form = ({ proof, ...rest }) => ({
      ...rest,
      proofs: proof.proofs.map(({ exist }) => ({ ...exist, path: pathForm(exist.path) })),
    });
    await pair.expectSame(({ storage }) => storage.keyValue({ key: ANCHOR_KEY, proof: true }), form);
  });

  it('of an absence has the same form', async () => {
    const form = ({ proof, ...rest }) => ({
      ...rest,
      proofs: proof.proofs.map(({ nonexist: { key, left, right } }) => ({
        key,
        leaf: (left ?? right).leaf,
        path: pathForm((left ?? right).path),
      })),
    });
    await pair.expectSame(({ storage }) => storage.keyValue({ key: ABSENT_KEY, proof: true }), form);
  });

  it("leads, by the wallet's own check, to the app hash in the next block's header", async () => {
    const proved = await pair.ask(async ({ storage }, height) => {
      const { value, proof } = await storage.keyValue({ key: ANCHOR_KEY, proof: true });
      return { height, appHash: hexOf(appHashOfProof(proof, ANCHOR_KEY, value.value)) };
    });
    await pair.reach(proved.real.height + 1n);
    for (const [name, { height, appHash }] of Object.entries(proved)) {
      const { block } = await pair[name].tendermint.getBlockByHeight({ height: height + 1n });
      expect(hexOf(block.header.appHash), name).toBe(appHash);
    }
  });
});

/** The path of every field that is set. */
const fieldsOf = (json, path = '') =>
  typeof json === 'object' && !Array.isArray(json)
    ? Object.entries(json).flatMap(([key, value]) => [path + key, ...fieldsOf(value, `${path}${key}.`)])
    : [];

describe.each(['real', 'devnet'])("the %s node's", name => {
  it('status names its latest block, with hashes as upper-case hex text', async () => {
    const { tendermint } = pair[name];
    const { syncInfo, nodeInfo } = await tendermint.getStatus({});
    const { blockId, block } = await tendermint.getBlockByHeight({ height: syncInfo.latestBlockHeight });
    expect(Buffer.from(syncInfo.latestBlockHash).toString()).toBe(hexOf(blockId.hash).toUpperCase());
    expect(Buffer.from(syncInfo.latestAppHash).toString()).toBe(hexOf(block.header.appHash).toUpperCase());
    expect(syncInfo.latestBlockTime.seconds).toBe(block.header.time.seconds);
    expect(syncInfo.catchingUp).toBe(false);
    expect(nodeInfo.network).toBe(block.header.chainId);
  });

  it('headers form a chain of hashes, and give each block its time', async () => {
    const { tendermint, sct } = pair[name];
    const [before, { block, blockId }] = await Promise.all(
      [4n, 5n].map(height => tendermint.getBlockByHeight({ height })),
    );
    expect(block.header.lastBlockId.hash).toEqual(before.blockId.hash);
    expect(hexOf(headerHash(block.header))).toBe(hexOf(blockId.hash));
    expect((await sct.timestampByHeight({ height: 5n })).timestamp).toEqual(block.header.time);
  });
});

describe("CometBFT's replies", () => {
  it('have the same fields in the status', async () => {
    await pair.expectSame(
      ({ tendermint }) => tendermint.getStatus({}),
      reply => fieldsOf(reply),
    );
  });

  it.each([1n, 5n])('have the same fields in block %i', async height => {
    await pair.expectSame(
      ({ tendermint }) => tendermint.getBlockByHeight({ height }),
      reply => fieldsOf(reply),
    );
  });

  const withoutNumbers = ({ error, message }) => ({ error, message: message?.replace(/height \d+/g, 'height N') });
  it.each([0n, -1n, 1_000_000n])('refuse block %i alike', async height => {
    await pair.expectSame(({ tendermint }) => tendermint.getBlockByHeight({ height }), withoutNumbers);
  });

  it.each([0, 5, 32])('refuse alike an unknown transaction id of %i bytes', async length => {
    await pair.expectSame(({ tendermint }) => tendermint.getTx({ hash: new Uint8Array(length).fill(0xab) }));
  });
});

describe('over HTTP', () => {
  it('a preflight gets the same permissions', async () => {
    const preflight = async ({ url }) => {
      const { status, headers } = await fetch(`${url}/penumbra.core.app.v1.QueryService/AppParameters`, {
        method: 'OPTIONS',
        headers: {
          origin: 'https://dapp.example',
          'access-control-request-method': 'POST',
          'access-control-request-headers': 'content-type,x-grpc-web',
        },
      });
      return { status, allowed: [...headers].filter(([name]) => name.startsWith('access-control-allow')) };
    };
    expect(await pair.expectSame(preflight)).toHaveProperty('status', 200);
  });
});
