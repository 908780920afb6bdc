import { addressIndexOf, assetIdOf, decryptNote, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { fromAmount } from '@gloam/protocol';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { describe, expect, it } from 'vitest';
import { TEST_ACCOUNTS, TEST_VALIDATOR } from './accounts.ts';
import { createChain } from './chain/chain.ts';
import { allocationsFor, defaultGenesis, TEST_FUNDS } from './genesis.ts';

async function holdings(chain, phrase) {
  const key = parseViewingKey(await fullViewingKeyOf(phrase));
  return chain.blocks[0].compact.statePayloads
    .flatMap(({ statePayload }) => decryptNote(key, statePayload.value.note) ?? [])
    .map(({ value, address }) => [addressIndexOf(key, address).account, value.assetId.inner, fromAmount(value.amount)]);
}

describe('the test accounts', () => {
  it.each([...TEST_ACCOUNTS, TEST_VALIDATOR])(
    'give $name a valid phrase and its address',
    async ({ phrase, address }) => {
      expect(validateMnemonic(phrase, wordlist)).toBe(true);
      expect((await allocationsFor(phrase))[0].address).toBe(address);
    },
  );

  it("make the validator's identity its wallet's key", async () => {
    const { inner } = await fullViewingKeyOf(TEST_VALIDATOR.phrase);
    expect(bech32mIdentityKey({ ik: inner.slice(0, 32) })).toBe(TEST_VALIDATOR.identityKey);
  });
});

describe('the genesis', () => {
  it('funds every test account', async () => {
    const chain = createChain(defaultGenesis());
    for (const { phrase } of TEST_ACCOUNTS) {
      expect(await holdings(chain, phrase)).toEqual(
        TEST_FUNDS.map(({ denom, amount }) => [0, assetIdOf(denom), amount]),
      );
    }
  });

  it("funds any account of a test's own phrase, in base units or larger ones", async () => {
    const phrase = `${'abandon '.repeat(11)}about`;
    const allocations = await allocationsFor(
      phrase,
      [
        { denom: 'cube', amount: 1n << 70n },
        { denom: 'gm', amount: 2n },
      ],
      3,
    );
    expect(await holdings(createChain(defaultGenesis({ allocations })), phrase)).toEqual([
      [3, assetIdOf('cube'), 1n << 70n],
      [3, assetIdOf('ugm'), 2_000_000n],
    ]);
  });

  const first = genesis => genesis.shieldedPoolContent.allocations[0];
  it.each([
    ['no chain id', genesis => delete genesis.chainId, /chainId is missing/],
    ['a misspelt field', genesis => (genesis.chainID = 'x'), /"chainID" is unknown/],
    ['a missing section', genesis => delete genesis.dexContent, /dexContent.dexParams is missing/],
    ['epochs of no blocks', genesis => (genesis.sctContent.sctParams = {}), /epochDuration must be from 1 to 65536/],
    [
      'no clue algorithm',
      genesis => delete genesis.shieldedPoolContent.shieldedPoolParams.fmdMetaParams.fixedPrecisionBits,
      /fixedPrecisionBits/,
    ],
    ['an empty note', genesis => (first(genesis).amount = {}), /allocations\[0\]: The amount must be above zero/],
    ['a short address', genesis => (first(genesis).address = { inner: 'AAAA' }), /allocations\[0\]: .*address/],
    ['no stake', genesis => (first(genesis).denom = 'ugm'), /needs a validator/],
    [
      'a commission above the whole',
      genesis => genesis.stakeContent.validators[0].fundingStreams.push({ toCommunityPool: { rateBps: 9701 } }),
      /validators\[0\]: .*10,000/,
    ],
  ])('is refused with %s', (_, edit, problem) => {
    const genesis = defaultGenesis();
    edit(genesis);
    expect(() => createChain(genesis)).toThrow(new RegExp(`^The genesis is not valid: .*${problem.source}`));
  });
});
