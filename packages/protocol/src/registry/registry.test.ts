import { assetIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32 } from '@scure/base';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { assetKey, formatValue, metadataOfDenom } from '../assets.ts';
import { parseTypedAmount } from '../typed-amount.ts';
import { BUNDLED_REGISTRY } from './bundled.ts';
import { assetCatalog } from './catalog.ts';
import { expiredChannelOf } from './channels.ts';
import { parseCounterpartyAddress } from './counterparty-address.ts';
import { parseAssetName } from './labels.ts';
import { nobleUsdcNotice } from './noble-usdc.ts';
import { Registry } from './registry.ts';

const { assets, channels } = BUNDLED_REGISTRY;
const idOf = denom => metadataOfDenom(denom).penumbraAssetId;
const catalogWith = (labels = [], denoms = []) => assetCatalog({ registry: BUNDLED_REGISTRY, labels }, denoms);

describe('the bundled registry', () => {
  it("is well formed, with ids that are their denominations' hashes, and no symbol twice", () => {
    v.assert(Registry, BUNDLED_REGISTRY);
    for (const { id, base } of assets) expect(id).toBe(bytesToHex(assetIdOf(base)));
    expect(new Set(assets.map(({ symbol }) => symbol.toLowerCase())).size).toBe(assets.length);
  });

  it.each([
    ['transfer/channel-18/erc20:0xa00C59fF5a080D2b954d0c75e46E22a0c371235a', 'USDC.inj', 6, undefined],
    ['transfer/channel-2/uusdc', 'USDC.n', 6, undefined],
    ['transfer/channel-21/erc20/tether/usdt', 'USDT.kava', 6, undefined],
    ['transfer/channel-18/inj', 'INJ', 18, undefined],
    ['transfer/channel-20/uosmo', 'OSMO', 6, undefined],
    ['transfer/channel-22/uatom', 'ATOM', 6, undefined],
    ['transfer/channel-4/uosmo', 'OSMO.ch4', 6, 'Osmosis'],
    ['transfer/channel-0/uatom', 'ATOM.ch0', 6, 'Cosmos Hub'],
    ['transfer/channel-3/utia', 'TIA.ch3', 6, 'Celestia'],
  ])('calls %s %s, with %i decimals', (denom, symbol, decimals, closedTo) => {
    const metadata = catalogWith().metadataOf(idOf(denom));
    const amount = parseTypedAmount('100', metadata);
    expect(amount).toBe(100n * 10n ** BigInt(decimals));
    expect(formatValue({ amount, assetId: idOf(denom), metadata })).toBe(`100 ${symbol}`);
    expect(expiredChannelOf(denom, channels)?.name).toBe(closedTo);
  });

  it("has today's channels", () => {
    const active = channels.filter(({ isActive }) => isActive);
    expect(active.map(({ id, farId, chainId, prefix }) => [id, farId, chainId, prefix].join(' '))).toEqual([
      'channel-18 channel-494 injective-1 inj',
      'channel-20 channel-111093 osmosis-1 osmo',
      'channel-22 channel-1934 cosmoshub-4 cosmos',
      'channel-23 channel-701 celestia celestia',
      'channel-21 channel-162 kava_2222-10 kava',
      'channel-24 channel-198 axelar-dojo-1 axelar',
      'channel-2 channel-89 noble-1 noble',
      'channel-25  morocco-1 terp',
    ]);
  });
});

describe('an asset that the registry lacks', () => {
  const denom = 'transfer/channel-77/ufoo';
  const assetId = idOf(denom);
  const id = assetKey(idOf(denom));
  const unnamed = catalogWith([], [denom]);

  it('is shown and typed in base units until the user names it', () => {
    const shown = ({ metadataOf }) => formatValue({ amount: 2_500_000n, assetId, metadata: metadataOf(assetId) });
    expect(shown(unnamed)).toBe(`2500000 base units of ${denom}`);
    expect(parseTypedAmount(shown(unnamed), unnamed.metadataOf(assetId))).toBe(2_500_000n);

    const name = parseAssetName(id, { symbol: ' ＦＯＯ ', decimals: '６' }, unnamed);
    const named = catalogWith([{ id, name, isHidden: false }], [denom]);
    expect(shown(named)).toBe('2.5 FOO');
    expect(parseTypedAmount('2.5', named.metadataOf(assetId))).toBe(2_500_000n);
  });

  it.each([
    ['usdc.inj', '6', 'Another asset is called'],
    ['1FOO', '6', 'starts with a letter'],
    ['=SUM(A1)', '6', 'starts with a letter'],
    ['F'.repeat(21), '6', 'at most 20'],
    ['FOO', '39', 'from 0 to 38'],
    ['FOO', '', 'from 0 to 38'],
  ])('cannot be called %s with %j decimals', (symbol, decimals, reason) => {
    expect(() => parseAssetName(id, { symbol, decimals }, unnamed)).toThrow(reason);
  });

  it("cannot lend a listed asset the user's name or decimals", () => {
    const listed = idOf('transfer/channel-20/uosmo');
    expect(() => parseAssetName(assetKey(listed), { symbol: 'X', decimals: '0' }, unnamed)).toThrow('already knows');
    const label = { id: assetKey(listed), name: { symbol: 'X', decimals: 0 }, isHidden: false };
    expect(catalogWith([label]).metadataOf(listed).symbol).toBe('OSMO');
  });
});

describe("an address through Noble's channel", () => {
  const on = (prefix, length = 20) => bech32.encode(prefix, bech32.toWords(new Uint8Array(length).fill(7)));
  const noble = on('noble');
  const parse = typed => parseCounterpartyAddress(typed, 'channel-2', channels);

  it.each([` ${noble}\n`, noble.toUpperCase(), `${noble.slice(0, 20)}\u200b\n${noble.slice(20)}`])(
    'is read from %j',
    typed => expect(parse(typed)).toBe(noble),
  );

  it.each([
    [on('cosmos'), 'That is an address on Cosmos Hub. An address on Noble starts with noble1.'],
    [on('juno'), 'an address on another chain'],
    [`0x${'ab'.repeat(20)}`, 'Ethereum-style'],
    ['penumbra1qqq', 'a Penumbra address'],
    [`${noble.slice(0, -1)}q`, 'checksum does not match'],
    [on('noble', 10), 'too short'],
    ['', 'missing'],
  ])('cannot be %j', (typed, reason) => expect(() => parse(typed)).toThrow(reason));
});

it.each([
  ['2027-01-11T23:59Z', "Circle pauses Noble's USDC on 2027-01-12", true],
  ['2027-01-12T12:00Z', "Circle pauses Noble's USDC today, 2027-01-12", true],
  ['2027-01-13T00:00Z', "Circle's date for pausing Noble's USDC, 2027-01-12, has passed", false],
])('at %s, a holder is told "%s"', (time, title, canWithdraw) => {
  expect(nobleUsdcNotice(Date.parse(time))).toMatchObject({ title, canWithdraw });
});
