// Types are checked in getters.test-d.ts.
import { Any } from '@bufbuild/protobuf';
import { Metadata, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { SwapView } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { BalancesResponse, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it } from 'vitest';
import * as getters from './index.ts';

const { createGetter, GetterMissingValueError, getAmount, getBaseUnits, getMetadata, getSymbol } = getters;
const unitsOf = getAmount.pipe(getBaseUnits);

describe('createGetter', () => {
  const getInner = createGetter(box => box?.inner);

  it.each([0, 0n, false, '', NaN])('takes %o for a value, through any chain', value => {
    const chains = [getInner, getInner.optional()].flatMap(a => [getInner, getInner.optional()].map(b => a.pipe(b)));
    for (const chain of chains) expect(chain({ inner: { inner: value } })).toBe(value);
    expect(getInner.pipe(createGetter(found => [found]))({ inner: value })).toEqual([value]);
  });

  it.each([undefined, {}, { inner: null }])('throws for %j, unless it is optional', source => {
    expect(() => getInner(source)).toThrow(GetterMissingValueError);
    expect(getInner.optional()(source)).toBeUndefined();
  });

  it('makes what follows an optional step optional, and leaves what precedes it required', () => {
    const chain = getInner.pipe(getInner.optional()).pipe(getInner);
    expect(() => chain({})).toThrow(GetterMissingValueError);
    expect([chain({ inner: {} }), chain({ inner: { inner: {} } }), chain.optional()({})]).toEqual(Array(3).fill());
    expect(() => getInner.pipe(getInner)({ inner: {} })).toThrow(GetterMissingValueError);
  });

  it("hides a missing value inside a selector, but not the selector's own fault", () => {
    expect(createGetter(box => getInner(box)).optional()({})).toBeUndefined();
    expect(() => createGetter(box => box.no.such).optional()({})).toThrow(TypeError);
  });

  it('names the message that lacked the value', () => {
    expect(() => getMetadata(new ValueView())).toThrow('penumbra.core.asset.v1.ValueView lacks it');
  });
});

it('gives undefined from every optional getter for no message', () => {
  const all = Object.entries(getters).filter(([name]) => name.startsWith('get'));
  expect(all.filter(([, getter]) => getter.optional()(undefined) !== undefined)).toEqual([]);
  for (const [, getter] of all) expect(() => getter(undefined)).toThrow(GetterMissingValueError);
});

it('reads a balance of account 0, above 64 bits', () => {
  const metadata = { penumbraAssetId: { inner: 'AQ==' }, display: 'um', denomUnits: [{ denom: 'um', exponent: 6 }] };
  const balance = BalancesResponse.fromJson({
    accountAddress: { decoded: { index: {}, address: { inner: 'Ag==' } } },
    balanceView: { knownAssetId: { amount: { lo: '1', hi: '2' }, metadata } },
  });
  const { getAccountAddress: owner, getBalanceView: value } = getters;
  expect(owner.pipe(getters.getAccount)(balance)).toBe(0);
  expect([...owner.pipe(getters.getAddress)(balance).inner]).toEqual([2]);
  expect(value.pipe(unitsOf)(balance)).toBe(2n ** 65n + 1n);
  expect([...value.pipe(getters.getAssetId)(balance).inner]).toEqual([1]);
  expect(value.pipe(getMetadata).pipe(getters.getDisplayExponent)(balance)).toBe(6);
  expect(value.pipe(getMetadata).pipe(getSymbol)(balance)).toBe('');
  expect(getters.getDisplayExponent(new Metadata({ base: 'a', display: 'a' }))).toBe(0);
});

it('reads an empty memo, and none from a transaction that hides it', () => {
  const memoOf = memoView => TransactionInfo.fromJson({ view: { bodyView: { memoView } } });
  const getText = getters.getTransactionView.pipe(getters.getMemoText.optional());
  expect([getText(memoOf({ visible: { plaintext: {} } })), getText(memoOf({ opaque: {} }))]).toEqual(['', undefined]);
});

it('tells which side of a swap was sold', () => {
  const note = lo => ({ value: { unknownAssetId: { amount: { lo } } } });
  const swap = (first, second) =>
    SwapView.fromJson({
      visible: {
        swap: { body: { delta1I: { lo: first }, delta2I: { lo: second } } },
        output1: note('11'),
        output2: note('22'),
      },
    });
  const sides = view =>
    [getters.getSwapInput, getters.getSwapOutput, getters.getSwapUnfilled].map(get =>
      get.optional().pipe(unitsOf)(view),
    );
  expect(sides(swap('5', '0'))).toEqual([5n, 22n, 11n]);
  expect(sides(swap('0', '7'))).toEqual([7n, 11n, 22n]);
  expect(sides(swap('5', '7'))).toEqual([undefined, undefined, undefined]);
});

it("finds a staking token's validator, and sums its commission", () => {
  const fundingStreams = [{ toAddress: { rateBps: 50 } }, { toCommunityPool: { rateBps: 300 } }];
  const token = message =>
    new ValueView({ valueView: { case: 'knownAssetId', value: { extendedMetadata: Any.pack(message) } } });
  const getCommission = getters.getValidatorInfo.optional().pipe(getters.getCommissionBps);
  expect(getCommission(token(ValidatorInfo.fromJson({ validator: { fundingStreams } })))).toBe(350);
  expect(getCommission(token(ValidatorInfo.fromJson({ validator: {} })))).toBe(0);
  expect(getCommission(token(new Metadata()))).toBeUndefined();
});
