import { bech32 } from '@scure/base';
import { describe, expect, test } from 'vitest';
import { formatAddress } from '../../address.ts';
import { positionDenom } from '../../position-id.ts';
import { BUNDLED_REGISTRY } from '../../registry/bundled.ts';
import { assetCatalog } from '../../registry/catalog.ts';
import { warningContextOf } from '../../test-support/warning-context.ts';
import { actionsOf, BOB, CAROL, figuresOf, noteOf, ownAddress, pay, UM } from '../../test-support/wallet.ts';
import { amount, CHANNEL, EXTRAS, idOf, OPEN, planIn, REQUESTS, WITHDRAWAL, world } from '../../test-support/world.ts';
import { warningsFor } from './index.ts';

const [bob, carol] = [BOB, CAROL].map(formatAddress);
const warnings = async (...args) => warningsFor(await warningContextOf(...args));
const texts = async (kind, ...args) => (await warnings(...args)).flatMap(each => (each.kind === kind ? each.text : []));
const payment = { outputs: [pay(1_000_000)] };

test('an ordinary payment to someone known has no warning, at any fee tier', async () => {
  for (const feeTier of [1, 2, 3]) {
    expect(await warnings({ ...payment, feeMode: { case: 'autoFee', value: { feeTier } } })).toEqual([]);
  }
});

describe('fees', () => {
  test('warns of one above the highest tier', async () => {
    const feeMode = { case: 'manualFee', value: { amount: amount(9_000_000) } };
    expect(await texts('fee', { ...payment, feeMode })).toEqual([
      expect.stringMatching(/^The fee of 9 UM is unusually high: 0\.001\d+ UM would do\.$/),
    ]);
  });

  test("warns of one hidden in a swap's prepayment", async () => {
    function alter(plan) {
      actionsOf(plan, 'swap')[0].swapPlaintext.claimFee.amount.lo += 7_000_000n;
      actionsOf(plan, 'output')[0].value.amount.lo -= 7_000_000n;
    }
    expect(await texts('fee', REQUESTS.swap)).toEqual([]);
    expect(await texts('fee', REQUESTS.swap, { alter })).toEqual([
      "The swap's prepaid fee of 7.000187 UM is unusually high: 0.000187 UM would do.",
    ]);
  });
});

test('the whole balance leaves out notes that are worth less than their fee, and says so', async () => {
  const context = world({ notes: [noteOf(100_000_000), ...Array.from({ length: 230 }, () => noteOf(1))] });
  const everything = { spends: [pay(100_000_230)] };
  const { spends, outputs, fee } = figuresOf(await planIn(context, everything));
  expect([spends, outputs]).toEqual([[100_000_000n], [100_000_000n - fee]]);
  const said = '230 notes, 0.00023 UM in all, are left out, since each is worth less than the fee to spend it.';
  expect(await texts('dust', everything, { context })).toEqual([said]);
  expect(await texts('dust', payment, { context })).toEqual([]);
  await expect(planIn(context, { outputs: [pay(100_000_000)] })).rejects.toThrow(said);
});

describe('recipients', () => {
  const toCarol = { outputs: [pay(5, UM, CAROL)] };

  test('warns of a new one, here or on another chain, but not of a contact', async () => {
    expect(await texts('new recipient', toCarol)).toEqual([expect.stringContaining('The recipient is not in')]);
    expect(await texts('new recipient', { outputs: [pay(5), ...toCarol.outputs] })).toEqual([
      expect.stringContaining('One recipient is not in'),
    ]);
    expect(await warnings(toCarol, { contacts: [{ name: 'Carol', address: carol }] })).toEqual([]);
    expect(await texts('new recipient', REQUESTS.withdrawal)).toHaveLength(1);
    const paid = new Set([WITHDRAWAL.destinationChainAddress]);
    expect(await texts('new recipient', REQUESTS.withdrawal, { paid })).toEqual([]);
  });

  test.each([
    [{}, []],
    [{ isOnItsWay: true }, [expect.stringContaining('still on its way')]],
    [{ paid: 'link' }, [expect.stringContaining('paid this link already')]],
    [{ paid: 'lately' }, [expect.stringContaining('in the last week')]],
    [{ paid: 'unknown' }, [expect.stringContaining('cannot tell')]],
    [{ paid: 'meanwhile' }, [expect.stringContaining('with another memo')]],
    [
      { doubts: ['retries', 'none', 'none'].map(effect => ({ name: 'Send: 3 UM', effect })) },
      ['“Send: 3 UM” is in doubt, and this does not replace it. Both may be paid.'],
    ],
  ])('warns of a payment that may repeat another: %j', async (repeats, expected) => {
    expect(await texts('repeat', payment, { repeats: { doubts: [], ...repeats } })).toEqual(expected);
  });

  test.each([
    ['starts', carol.slice(0, 13) + bob.slice(13)],
    ['ends', bob.slice(0, -4) + carol.slice(-4)],
  ])("warns first of one that %s like a contact's or a past recipient's", async (_, address) => {
    const contacts = [{ name: 'Mum\u202e', address }];
    const text = "A recipient's address starts or ends like that of your contact “Mum�”, but is another.";
    expect((await warnings(toCarol, { contacts }))[0]).toEqual({ kind: 'lookalike', text });
    expect(await texts('lookalike', toCarol, { contacts, paid: new Set([carol]) })).toEqual([text]);
    expect(await texts('lookalike', toCarol, { paid: new Set([address]) })).toEqual([expect.stringContaining('paid')]);
    expect(await texts('lookalike', toCarol, { contacts: [{ name: 'Bob', address: bob }] })).toEqual([]);
  });
});

describe('channels', () => {
  const onChain = prefix => bech32.encode(prefix, bech32.toWords(new Uint8Array(20).fill(7)));
  const USDC = 'transfer/channel-2/uusdc';
  function withdrawing(denom, sourceChannel, prefix, chainId) {
    const catalog = assetCatalog({ registry: BUNDLED_REGISTRY, labels: [] });
    const context = world({
      metadataOf: catalog.metadataOf,
      channels: BUNDLED_REGISTRY.channels,
      notes: [noteOf(9_000_000), noteOf(9_000_000, idOf(denom))],
      chain: { channel: () => ({ ...CHANNEL, chainId }) },
    });
    const withdrawal = { ...WITHDRAWAL, denom: { denom }, sourceChannel, destinationChainAddress: onChain(prefix) };
    return texts('channel', { ics20Withdrawals: [withdrawal] }, { context, catalog });
  }

  test('does not warn of the listed one that an asset came through, or of any for UM', async () => {
    expect(await withdrawing(USDC, 'channel-2', 'noble', 'noble-1')).toEqual([]);
    expect(await withdrawing('upenumbra', 'channel-20', 'osmo', 'osmosis-1')).toEqual([]);
  });

  test.each([
    ['is not listed', ['upenumbra', 'channel-26', 'noble', 'noble-1'], 'Gloam does not know channel-26'],
    ['has expired', ['upenumbra', 'channel-4', 'osmo', 'osmosis-1'], 'channel-4, to Osmosis, has expired'],
    ['leads elsewhere', ['upenumbra', 'channel-2', 'noble', 'evil-1'], 'should lead to Noble'],
    ["is not the asset's own", [USDC, 'channel-20', 'osmo', 'osmosis-1'], 'This USDC.n came through channel-2.'],
  ])('warns of one that %s', async (_, withdrawal, words) => {
    expect(await withdrawing(...withdrawal)).toEqual([expect.stringContaining(words)]);
  });

  test("refuses a plan, whoever made it, whose address is not of the channel's chain", async () => {
    await expect(withdrawing(USDC, 'channel-2', 'cosmos', 'noble-1')).rejects.toThrow('an address on Cosmos Hub');
  });
});

describe('assets', () => {
  function paying(denom, known = [denom]) {
    const catalog = assetCatalog({ registry: BUNDLED_REGISTRY, labels: [] }, known);
    const context = world({ metadataOf: catalog.metadataOf, notes: [noteOf(1_000_000), noteOf(9, idOf(denom))] });
    return warnings({ outputs: [pay(9, idOf(denom))] }, { context, catalog });
  }

  test('warns of one that has no name, or that is in no registry', async () => {
    expect(await paying('mystery', [])).toEqual([{ kind: 'unknown asset', text: expect.stringContaining('passet1') }]);
    expect(await paying('transfer/channel-99/owlcoin')).toEqual([
      { kind: 'unknown asset', text: expect.stringContaining('“transfer/channel-99/owlcoin”') },
    ]);
  });

  test.each(['transfer/channel-2/uusdc', 'transfer/channel-20/uosmo', 'transfer/channel-4/uosmo'])(
    'does not warn of the real %s',
    async denom => expect(await paying(denom)).toEqual([]),
  );

  test.each([
    ['transfer/channel-99/uusdc', 'USDC'],
    ['transfer/channel-99/upenumbra', 'UM'],
    ['UM', 'UM'],
    ['U\u041c', 'UM'],
    ['ＵＳＤＣ', 'USDC'],
    ['U5D\u200bC', 'USDC'],
    ['transfer/channel-99/factory/x/USDC.real', 'USDC'],
  ])('warns that %s imitates %s', async (denom, symbol) => {
    expect(await paying(denom)).toEqual([{ kind: 'imitation', text: expect.stringContaining(`is not ${symbol}`) }]);
  });

  test('warns of what a swap buys, and of none of the tokens that the chain mints', async () => {
    const swaps = [{ ...REQUESTS.swap.swaps[0], targetAsset: idOf('mystery') }];
    expect(await texts('unknown asset', { swaps })).toHaveLength(1);
    for (const name of [...Object.keys(REQUESTS), ...Object.keys(EXTRAS)]) {
      const found = await warnings(REQUESTS[name] ?? {}, { extras: EXTRAS[name] });
      const kinds = found
        .map(({ kind }) => kind)
        .filter(kind => !['price', 'heavy loss', 'counted', 'new recipient'].includes(kind));
      expect(kinds, name).toEqual(name === 'withdrawal' ? ['channel', 'public'] : ['public']);
    }
  });
});

test('warns when a receipt is given away, and names it in words', async () => {
  const denom = positionDenom('opened', OPEN.id);
  const context = world({
    notes: [noteOf(9_000_000), noteOf(1, idOf(denom))],
    metadataOf: assetCatalog({ labels: [] }, [denom]).metadataOf,
  });
  expect(await texts('gives receipt', { outputs: [pay(1, idOf(denom))] }, { context })).toEqual([
    expect.stringMatching(/^This gives away the receipt for position plpid1\w{8}…\. The recipient can then take/),
  ]);
  expect(await texts('gives receipt', { outputs: [pay(1, idOf(denom), ownAddress(2))] }, { context })).toEqual([]);
});

test.each([
  ['a return address', { ...payment, memo: { returnAddress: ownAddress(2) } }],
  ['a transfer', { outputs: [pay(5, UM, ownAddress(2))] }],
  ["a withdrawal's return address", { ics20Withdrawals: [{ ...WITHDRAWAL, returnAddress: ownAddress(2, true) }] }],
  ["a swap's claim address", { swaps: [{ ...REQUESTS.swap.swaps[0], claimAddress: ownAddress(2) }] }],
])('warns that %s links two accounts', async (_, request) => {
  expect(await texts('linking', request)).toEqual([expect.stringContaining('links your accounts 0 and 2.')]);
});

test('says what becomes public', async () => {
  expect(await texts('public', REQUESTS.delegate)).toEqual([
    "Anyone will be able to see, for good: the delegation's amount and its validator.",
  ]);
});
