import { basepoint, encode, multiplyVariableTime } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS } from '@gloam/devnet';
import { ed25519 } from '@noble/curves/ed25519.js';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startPair } from './test-support/pair.ts';

const EPOCH = 10;
/** It falls in the middle of an epoch, and leaves time to look before it. */
const JAILED_AT = 46n;

const base64 = bytes => Buffer.from(bytes).toString('base64');
const absentees = [2n, 3n, 4n].map(secret => ({ ik: encode(multiplyVariableTime(basepoint, secret)) }));

/** Beside the validator that signs, three that never do, each with a commission paid in notes. */
function genesisWithAbsentees() {
  const allocations = absentees.map((key, index) => ({
    address: TEST_ACCOUNTS[0].address,
    denom: `udelegation_${bech32mIdentityKey(key)}`,
    amount: BigInt(index + 1) * 777_777_777n,
  }));
  const genesis = defaultGenesis({ epochDuration: EPOCH, allocations });
  const { validators, stakeParams } = genesis.stakeContent;
  Object.assign(stakeParams, { signedBlocksWindowLen: '51', missedBlocksMaximum: String(JAILED_AT - 1n) });
  for (const [index, { ik }] of absentees.entries()) {
    validators.push({
      identityKey: { ik: base64(ik) },
      governanceKey: { gk: base64(ik) },
      consensusKey: base64(ed25519.getPublicKey(new Uint8Array(32).fill(index))),
      name: `Absentee ${index}`,
      enabled: true,
      fundingStreams: [{ toAddress: { address: TEST_ACCOUNTS[index].address, rateBps: 1000 } }],
    });
  }
  return genesis;
}

let pair;

beforeAll(async () => {
  pair = await startPair(genesisWithAbsentees());
});

afterAll(() => pair?.stop());

async function expectSameRecords() {
  for (const identityKey of absentees) {
    await pair.expectSame(({ stake }) => stake.getValidatorInfo({ identityKey }));
    await pair.expectSame(({ stake }) => stake.validatorUptime({ identityKey }));
  }
}

describe('a validator that never signs', () => {
  it('is listed alike while it misses blocks', async () => {
    await pair.reach(BigInt(EPOCH));
    await pair.expectSame(({ stake }) => stake.validatorInfo({}));
    await expectSameRecords();
  });

  it('is jailed at the same height, which ends the epoch early', async () => {
    await pair.reach(JAILED_AT + BigInt(2 * EPOCH));
    const blocks = await pair.expectSame(({ blocks }) => blocks.compactBlockRange({}));
    expect(blocks[Number(JAILED_AT)].compactBlock).toHaveProperty('epochRoot');
    await pair.expectSame(({ sct }) => sct.sctFrontier({}));
  });

  it('is then left out of the list, even with inactive validators, but is found by its key', async () => {
    expect(await pair.expectSame(({ stake }) => stake.validatorInfo({ showInactive: true }))).toHaveLength(1);
    await expectSameRecords();
  });

  it.each([
    [0n, 4n],
    [4n, 5n],
    [5n, 9n],
  ])('has the same penalty from epoch %i up to %i', async (startEpochIndex, endEpochIndex) => {
    await pair.expectSame(({ stake }) =>
      stake.validatorPenalty({ identityKey: absentees[0], startEpochIndex, endEpochIndex }),
    );
  });

  it('leaves the same state', async () => {
    const { real, devnet } = await pair.ask(({ storage }) => storage.prefixValue({ prefix: 'staking/' }));
    expect(real).toEqual(expect.arrayContaining(devnet));
  });
});
