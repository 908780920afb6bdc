// The wallet and its signer hash the same plan several times.
import * as real from '../../../../packages/crypto-wasm/src/effect-hash/effect-hash.ts';
import { currentThread, outside } from '../threads.ts';
import { memoized, textOf } from './memo.ts';

const hashOf = memoized(real.effectHashOf, (plan, key) => textOf(key.inner) + textOf(plan.toBinary()));

/** It ends in a task of its own whether the hash was known or not, so that no history depends on those before it. */
export async function effectHashOf(plan, key) {
  const hash = hashOf(plan, key);
  if (currentThread() !== outside) await new Promise(resolve => currentThread().post(resolve));
  return (await hash).slice();
}
