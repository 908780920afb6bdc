// The same kernel. Each check of a plan, and each scan, derives the same few addresses again.
import * as real from '../../../../packages/crypto-wasm/src/group.ts';
import { memoized, textOf } from './memo.ts';

export * from '../../../../packages/crypto-wasm/src/group.ts';

const product = memoized(real.multiply, (bytes, scalar) => `${scalar.toString(32)} ${textOf(bytes)}`);
const mapped = memoized(real.mapToGroup, r => r);

export const multiply = (bytes, scalar) => product(bytes, scalar)?.slice();
export const mapToGroup = r => mapped(r).slice();
