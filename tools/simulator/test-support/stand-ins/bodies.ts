// The prover and the signer make the same bodies.
import * as real from '../../../../packages/crypto-wasm/src/effect-hash/bodies.ts';
import { memoized, textOf } from './memo.ts';

const bodyOf = memoized(real.provenBodyOf, (plan, key, memoKey) =>
  [plan.toBinary(), key.ak, memoKey].map(textOf).join(),
);

export const provenBodyOf = (plan, key, memoKey) => bodyOf(plan, key, memoKey)?.clone();
