// The type check is this file's test: nothing runs it.
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { BalancesResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { expectTypeOf } from 'vitest';
import { createGetter, getAmount, getBalanceView, getBaseUnits, getMetadata, getSymbol } from './index.ts';

expectTypeOf(getMetadata).returns.toEqualTypeOf<Metadata>();
expectTypeOf(getMetadata.optional()).returns.toEqualTypeOf<Metadata | undefined>();
expectTypeOf(createGetter((box?: { flag: boolean | null }) => box?.flag)).returns.toEqualTypeOf<boolean>();

const getUnits = getBalanceView.pipe(getAmount).pipe(getBaseUnits);
expectTypeOf(getUnits).parameter(0).toEqualTypeOf<BalancesResponse | undefined>();
expectTypeOf(getUnits).returns.toEqualTypeOf<bigint>();

expectTypeOf(getBalanceView.optional().pipe(getMetadata).pipe(getSymbol)).returns.toEqualTypeOf<string | undefined>();
expectTypeOf(getBalanceView.pipe(getMetadata.optional()).pipe(getSymbol)).returns.toEqualTypeOf<string | undefined>();

// @ts-expect-error A ValueView is not Metadata.
getBalanceView.pipe(getSymbol);
