import { expect, it } from 'vitest';
import { chainOf } from './chain.ts';

it('waits for the epoch of a block that the node is still running', async () => {
  const asked = [];
  async function epochByHeight({ height }) {
    if (asked.push(height) < 2) throw new Error('could not get epoch for height: missing epoch for height');
    return { epoch: { index: 3n } };
  }
  const wallet = { node: { at: () => ({ sct: { epochByHeight } }) } };
  expect(await chainOf({ wallet, signal: new AbortController().signal }, 0n).epochAt(9n)).toEqual({ index: 3n });
  expect(asked).toEqual([9n, 9n]);
});
